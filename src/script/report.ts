// Collects the diagnostics of one translation, and shows them to a person.
import { type Diagnostic, type Position, ScriptError } from '../compiler/diagnostic.ts';
import type { SourceFile } from './front-end.ts';
import { normalizeText } from './text.ts';

const MAX_PER_SEVERITY = 20;
const MAX_MESSAGE_LENGTH = 400;
const MAX_EXCERPT_COLUMN = 4000;
const SHOWN_COLUMNS = 120;

/** A place inside the definition of a macro, with the use that led there. */
export interface TracedPosition extends Position {
  trace?: { macro: string; usedAt: Position };
}

/** `on line 3`, for a message that stands at `from`. It names the file if that is another. */
export function describePlace(place: Position, from: Position): string {
  return `on line ${place.line}${place.file === from.file ? '' : ` of ${place.file}`}`;
}

export class Report {
  private readonly items = new Map<string, Diagnostic>();
  private readonly counts = { error: 0, warning: 0, notice: 0 };
  private readonly sources = new Map<string, { text: string; lines?: string[] }>();

  constructor(source: SourceFile) {
    this.addSource(source);
  }

  /** Makes an included file's lines available as excerpts. */
  addSource({ path, text }: SourceFile): void {
    if (!this.sources.has(path)) this.sources.set(path, { text });
  }

  get failed(): boolean {
    return this.counts.error > 0;
  }

  /** True once further errors would be dropped, so that there is no point in going on. */
  get full(): boolean {
    return this.counts.error >= MAX_PER_SEVERITY;
  }

  /** Errors first, each kind in the order of its files and lines. */
  get diagnostics(): Diagnostic[] {
    const files = [...this.sources.keys()];
    const rank = ({ severity }: Diagnostic): number => Object.keys(this.counts).indexOf(severity);
    return [...this.items.values()].sort(
      (a, b) =>
        rank(a) - rank(b) || files.indexOf(b.file) - files.indexOf(a.file) || a.line - b.line || a.column - b.column,
    );
  }

  error(at: Position, message: string): void {
    this.add('error', at, message);
  }

  warning(at: Position, message: string): void {
    this.add('warning', at, message);
  }

  notice(at: Position, message: string): void {
    this.add('notice', at, message);
  }

  /** Runs a step. A ScriptError that it throws becomes an error, and the result is then undefined. */
  attempt<Result>(step: () => Result): Result | undefined {
    try {
      return step();
    } catch (thrown) {
      if (!(thrown instanceof ScriptError)) throw thrown;
      this.error(thrown.at, thrown.message);
      return undefined;
    }
  }

  private add(severity: Diagnostic['severity'], at: TracedPosition, text: string): void {
    const { file, line, column, trace } = at;
    if (this.counts[severity] >= MAX_PER_SEVERITY) return;
    const half = MAX_MESSAGE_LENGTH / 2;
    const message = text.length > MAX_MESSAGE_LENGTH ? `${text.slice(0, half)}…${text.slice(-half)}` : text;
    // A function is translated once per call, and would otherwise repeat itself.
    const identity = [severity, file, line, column, message].join('\n');
    if (this.items.has(identity)) return;
    this.counts[severity]++;
    const diagnostic: Diagnostic = { file, line, column, severity, message };
    if (trace) diagnostic.message += ` (in the macro '${trace.macro}', used ${describePlace(trace.usedAt, at)})`;
    const source = this.sources.get(file);
    if (source && column <= MAX_EXCERPT_COLUMN) {
      source.lines ??= normalizeText(source.text).split('\n');
      diagnostic.excerpt = source.lines[line - 1]?.slice(0, column + 2 * SHOWN_COLUMNS);
    }
    this.items.set(identity, diagnostic);
  }
}

/** Keeps a script's text from driving the terminal. */
function printable(text: string): string {
  return text.replaceAll('\t', '    ').replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu, '\ufffd');
}

function displayWidth(text: string): number {
  const visible = text.replace(/[\p{M}\p{Cf}]/gu, '');
  const wide = visible.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return [...visible].length + (wide?.length ?? 0);
}

/** `file:line:column: message`, then the line with a caret under the column. */
export function formatDiagnostic({ file, line, column, severity, message, excerpt }: Diagnostic): string {
  const label = severity === 'error' ? '' : `${severity}: `;
  const heading = printable(`${file}:${line}:${column}: ${label}${message}`);
  if (!excerpt?.trim()) return heading;
  const start = column > SHOWN_COLUMNS ? column - SHOWN_COLUMNS / 2 : 0;
  const end = start + SHOWN_COLUMNS;
  const before = (start ? '…' : '') + printable(excerpt.slice(start, column - 1));
  const after = printable(excerpt.slice(column - 1, end)) + (excerpt.length > end ? '…' : '');
  return `${heading}\n  ${(before + after).trimEnd()}\n  ${' '.repeat(displayWidth(before))}^`;
}

/** Edits to turn one word into the other, counting a swap of neighbours as one. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

const MAX_SUGGESTED_LENGTH = 40;
const MAX_CANDIDATES = 2000;

/** `; did you mean 'freq'?` to end a message with, or '' when no candidate is close. The earliest wins a tie. */
export function didYouMean(word: string, candidates: Iterable<string>): string {
  if (word.length > MAX_SUGGESTED_LENGTH) return '';
  const loose = (name: string): string => name.toLowerCase().replaceAll('_', '');
  const wanted = loose(word);
  let best = { name: '', distance: Math.min(3, Math.floor(wanted.length / 3)) + 1 };
  let tried = 0;
  for (const name of candidates) {
    if (++tried > MAX_CANDIDATES) break;
    if (name === word || name.length > MAX_SUGGESTED_LENGTH) continue;
    const other = loose(name);
    const abbreviates =
      other.length >= 4 && wanted.length >= 3 && (wanted.startsWith(other) || other.startsWith(wanted));
    if (!abbreviates && Math.abs(other.length - wanted.length) >= best.distance) continue;
    const distance = Math.min(editDistance(wanted, other), abbreviates ? 1.5 : Infinity);
    if (distance < best.distance) best = { name, distance };
  }
  return best.name ? `; did you mean '${best.name}'?` : '';
}
