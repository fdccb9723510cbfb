// The tuner's face, as lines of text.
import type { TunerReading } from '../analysis/pitch/index.ts';
import { centsToRatio, nearestKey, noteName, type TunerTargets } from '../tuning/index.ts';

export interface ShownPitch {
  note: string;
  string: number | null;
  heard: string;
  hz: number;
  cents: number;
  inTune: boolean;
}

export interface Face {
  reading: TunerReading | null;
  targets: TunerTargets;
  /** The input's name, or what is wrong with it. */
  status: string;
  columns: number;
  colour: boolean;
}

const SCALE_CENTS = 50;
const WIDEST_HALF = 50;
const NEAR_CENTS = 10;
const METER = { cells: 12, floorDb: -72 };
const STYLES = { good: '1;32', near: '1;33', far: '1;31', dim: '2', chosen: '7' };

type Paint = (text: string, style: keyof typeof STYLES) => string;

/** What the needle points at, or null while it rests. */
export function shownPitch(reading: TunerReading | null, { a4Hz }: TunerTargets): ShownPitch | null {
  if (!reading?.target || reading.needleCents === null) return null;
  const { target, needleCents: cents, inTune } = reading;
  const hz = target.hz * centsToRatio(cents);
  return { note: target.note, string: target.string, heard: noteName(nearestKey(hz, a4Hz)), hz, cents, inTune };
}

export function describePitch(pitch: ShownPitch): string {
  const string = pitch.string === null ? '' : `string ${pitch.string}  `;
  return `${string}${pitch.note.padEnd(3)} ${figures(pitch)}  ${advice(pitch)}`;
}

export function signed(value: number, digits: number): string {
  const size = Math.abs(value).toFixed(digits);
  return `${value < 0 && Number(size) > 0 ? '-' : '+'}${size}`;
}

function figures({ cents, hz }: ShownPitch): string {
  return `${signed(cents, 1).padStart(6)} cents ${hz.toFixed(2).padStart(8)} Hz`;
}

function advice({ note, heard, cents, inTune }: ShownPitch): string {
  if (inTune) return 'in tune';
  return `${cents < 0 ? 'flat: tune up' : 'sharp: tune down'}${heard === note ? '' : ` from ${heard}`}`;
}

export function drawFace({ reading, targets, status, columns, colour }: Face): string[] {
  const paint: Paint = (text, style) => (colour ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
  const half = 5 * Math.max(1, Math.floor(Math.min(WIDEST_HALF, (columns - 5) / 2) / 5));
  const pitch = shownPitch(reading, targets);
  const style = pitch?.inTune ? 'good' : Math.abs(pitch?.cents ?? 0) <= NEAR_CENTS ? 'near' : 'far';
  const centre = (text: string, width = text.length) => ' '.repeat(Math.max(0, 2 + half - (width >> 1))) + text;
  const name = pitch?.note ?? targets.locked?.note ?? '-';
  const keys = targets.strings.length > 0 ? `1-${Math.min(9, targets.strings.length)} lock a string, 0 unlock, ` : '';
  const { labels, ticks } = scale(half);
  const needle = pitch ? ' '.repeat(2 + half + needleOffset(pitch, half)) + paint(needleMark(pitch), style) : '';
  return [
    paint(
      `${targets.name}, A4 = ${targets.a4Hz} Hz${targets.locked ? `, locked to ${targets.locked.note}` : ''}`,
      'dim',
    ),
    centre(...stringRow(targets, pitch?.string ?? targets.locked?.string ?? null, paint)),
    '',
    centre(pitch ? paint(name, style) : name, name.length),
    paint(labels, 'dim'),
    ticks,
    needle,
    needle,
    centre(pitch ? figures(pitch) : ''),
    pitch ? centre(paint(advice(pitch), style), advice(pitch).length) : centre('play a note'),
    '',
    paint(`${meter(reading?.levelDb ?? METER.floorDb)} ${status}`, 'dim'),
    paint(`${keys}q quit`, 'dim'),
  ];
}

/** The row, and its width on screen. */
function stringRow({ strings }: TunerTargets, chosen: number | null, paint: Paint): [string, number] {
  const cells = strings.map(({ string, note }) => (string === chosen ? `[${string} ${note}]` : ` ${string} ${note} `));
  const painted = cells.map((cell) => (cell.startsWith('[') ? paint(cell, 'chosen') : cell));
  return [painted.join(''), cells.join('').length];
}

/** The scale is wider towards its middle, where the last few cents are. From -1 to 1. */
function scalePosition(cents: number): number {
  return Math.max(-1, Math.min(1, Math.asinh(cents / 8) / Math.asinh(SCALE_CENTS / 8)));
}

function needleOffset({ cents }: ShownPitch, half: number): number {
  return Math.round(half * scalePosition(cents));
}

function needleMark({ cents }: ShownPitch): string {
  if (Math.abs(cents) <= SCALE_CENTS) return '█';
  return cents < 0 ? '◀' : '▶';
}

function scale(half: number): { labels: string; ticks: string } {
  const labels: string[] = Array(2 * half + 5).fill(' ');
  const ticks = [' ', ' ', ...Array(2 * half + 1).fill('─')];
  for (const cents of half < 25 ? [-50, -10, 0, 10, 50] : [-50, -20, -10, -5, 0, 5, 10, 20, 50]) {
    const column = 2 + half + Math.round(half * scalePosition(cents));
    const label = cents === 0 ? '0' : signed(cents, 0);
    ticks[column] = cents === 0 ? '╋' : '┬';
    labels.splice(column - (label.length >> 1), label.length, ...label);
  }
  return { labels: labels.join('').trimEnd(), ticks: ticks.join('') };
}

function meter(levelDb: number): string {
  const lit = Math.max(0, Math.min(METER.cells, Math.round(METER.cells * (1 - levelDb / METER.floorDb))));
  return '▮'.repeat(lit) + '·'.repeat(METER.cells - lit);
}
