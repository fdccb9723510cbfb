// The functions that a script gets from the library files it includes, for completion.
import type { Completion } from '@codemirror/autocomplete';
import { request } from '../link/connection.ts';
import type { ScriptEntry } from '../link/protocol.ts';

const INCLUDE = /^\s*#\s*include\s*"([^"\n]+)"/gm;
/** At the margin: any comment lines, EIN's types, the name, its parameters, and EIN's brace or μ's equals sign. */
const DEFINITION = /^((?:\/\/.*\r?\n)*)(?:\w+ +)*(\w+)\(([^()]*)\)\s*[{=]/gm;

const sourcesByRevision = new Map<string, string>();

async function sourceOf({ name, revision }: ScriptEntry): Promise<string> {
  if (!sourcesByRevision.has(revision)) {
    const reply = await request<'source'>({ type: 'read', name }).catch(() => null);
    if (reply) sourcesByRevision.set(revision, reply.source);
  }
  return sourcesByRevision.get(revision) ?? '';
}

export async function includedFunctions(text: string, scripts: ScriptEntry[]): Promise<Completion[]> {
  const includesOf = (source: string): ScriptEntry[] =>
    [...source.matchAll(INCLUDE)].flatMap(([, name]) => scripts.filter(({ file }) => file === `lib/${name}`));
  const files = new Set(includesOf(text));
  const found: Completion[] = [];
  for (const file of files) {
    const source = await sourceOf(file);
    for (const nested of includesOf(source)) files.add(nested);
    for (const [, comment, label, parameters] of source.matchAll(DEFINITION)) {
      const detail = `(${parameters.replace(/\b(?:const|float|double|int|long) +/g, '')})`;
      found.push({
        label,
        detail,
        type: 'function',
        info:
          comment
            .replace(/^\/\/ ?/gm, '')
            .replace(/\s+/g, ' ')
            .trim() || undefined,
      });
    }
  }
  return found;
}
