// Note names, MIDI keys and equal temperament. Middle C is C4, key 60.

/** The frequency in Hz of each of the 128 keys, or null for a key that is silent. */
export type KeyTable = readonly (number | null)[];

export const KEY_COUNT: number = 128;
export const STANDARD_A4_HZ: number = 440;
export const A4_KEY: number = 69;

const SHARP_NAMES = ['C', 'C#', 'D', 'D#', 'E', 'F', 'F#', 'G', 'G#', 'A', 'A#', 'B'];
const ACCIDENTALS: Record<string, number> = { '': 0, '#': 1, '♯': 1, b: -1, '♭': -1 };

/** The remainder that is never negative, for degrees below a scale's first note. */
export function wrap(value: number, size: number): number {
  return ((value % size) + size) % size;
}

/** `noteName(42)` is "F#2". */
export function noteName(key: number): string {
  return `${SHARP_NAMES[wrap(key, 12)]}${Math.floor(key / 12) - 1}`;
}

/** The key of a name such as "E2", "f#3" or "B♭1", or null if it names no MIDI key. */
export function parseNote(name: string): number | null {
  const match = /^([a-gA-G])([#♯b♭]?)(-1|\d)$/.exec(name.trim());
  if (!match) return null;
  const key = SHARP_NAMES.indexOf(match[1].toUpperCase()) + ACCIDENTALS[match[2]] + 12 * (Number(match[3]) + 1);
  return key >= 0 && key < KEY_COUNT ? key : null;
}

export function keyToHz(key: number, a4Hz: number = STANDARD_A4_HZ): number {
  return a4Hz * 2 ** ((key - A4_KEY) / 12);
}

export function nearestKey(hz: number, a4Hz: number = STANDARD_A4_HZ): number {
  return Math.round(A4_KEY + 12 * Math.log2(hz / a4Hz));
}

/** Positive when `hz` is sharp of `referenceHz`. */
export function centsBetween(hz: number, referenceHz: number): number {
  return 1200 * Math.log2(hz / referenceHz);
}

export function centsToRatio(cents: number): number {
  return 2 ** (cents / 1200);
}
