// Built-in temperaments. The historical ones are worked out from how each narrows its fifths.
import { TuningError } from './error.ts';
import { keyTable } from './key-table.ts';
import { type KeyboardMap, LINEAR_MAP } from './keyboard-map.ts';
import { centsBetween, type KeyTable, STANDARD_A4_HZ, wrap } from './notes.ts';
import type { Scale } from './scale.ts';

export interface Temperament extends Scale {
  id: string;
}

const PURE_FIFTH = centsBetween(3, 2);
const PYTHAGOREAN_COMMA = 12 * PURE_FIFTH - 7 * 1200;
const SYNTONIC_COMMA = centsBetween(81, 80);
const SCHISMA = PYTHAGOREAN_COMMA - SYNTONIC_COMMA;
/** Each fifth is named after its lower note. The one from G# to Eb takes whatever is left over. */
const FIFTHS = ['Eb', 'Bb', 'F', 'C', 'G', 'D', 'A', 'E', 'B', 'F#', 'C#'];

function fromFifths(narrowing: (lowerNote: string) => number): number[] {
  const aboveEb = [0];
  for (const note of FIFTHS) aboveEb.push(aboveEb[aboveEb.length - 1] + PURE_FIFTH - narrowing(note));
  const c = aboveEb[FIFTHS.indexOf('C')];
  const aboveC = aboveEb.map((cents) => wrap(cents - c, 1200)).sort((a, b) => a - b);
  return [...aboveC.slice(1), 1200];
}

function narrow(notes: string, cents: number): (lowerNote: string) => number {
  return (note) => (notes.split(' ').includes(note) ? cents : 0);
}

function equalSteps(count: number): number[] {
  return Array.from({ length: count }, (_, step) => (1200 * (step + 1)) / count);
}

const JUST_RATIOS = [16 / 15, 9 / 8, 6 / 5, 5 / 4, 4 / 3, 45 / 32, 3 / 2, 8 / 5, 5 / 3, 9 / 5, 15 / 8, 2];

export const TEMPERAMENTS: readonly Temperament[] = [
  { id: 'equal', description: 'Equal temperament', cents: equalSteps(12) },
  { id: 'just', description: 'Five-limit just intonation', cents: JUST_RATIOS.map((ratio) => centsBetween(ratio, 1)) },
  { id: 'pythagorean', description: 'Pythagorean', cents: fromFifths(() => 0) },
  { id: 'meantone', description: 'Quarter-comma meantone', cents: fromFifths(() => SYNTONIC_COMMA / 4) },
  { id: 'werckmeister', description: 'Werckmeister III', cents: fromFifths(narrow('C G D B', PYTHAGOREAN_COMMA / 4)) },
  {
    id: 'kirnberger',
    description: 'Kirnberger III',
    cents: fromFifths((note) => (note === 'F#' ? SCHISMA : narrow('C G D A', SYNTONIC_COMMA / 4)(note))),
  },
  { id: 'vallotti', description: 'Vallotti', cents: fromFifths(narrow('F C G D A E', PYTHAGOREAN_COMMA / 6)) },
  { id: '19-edo', description: '19 equal steps to the octave', cents: equalSteps(19) },
  { id: '24-edo', description: 'Quarter tones', cents: equalSteps(24) },
  { id: '31-edo', description: '31 equal steps to the octave', cents: equalSteps(31) },
];

export function findTemperament(id: string): Temperament | undefined {
  return TEMPERAMENTS.find((temperament) => temperament.id === id.toLowerCase());
}

/** Keeps key 69 at A4, with degree 0 on the `root`: semitones above C. */
export function concertPitchMap(root: number = 0, a4Hz: number = STANDARD_A4_HZ): KeyboardMap {
  return { ...LINEAR_MAP, middleKey: 60 + wrap(root, 12), referenceKey: 69, referenceHz: a4Hz };
}

/** Throws a `TuningError` for an unknown id. */
export function temperamentTable(id: string, options: { root?: number; a4Hz?: number } = {}): KeyTable {
  const temperament = findTemperament(id);
  if (!temperament) {
    throw new TuningError(`no temperament is called "${id}"; there are ${TEMPERAMENTS.map((t) => t.id).join(', ')}`);
  }
  return keyTable(temperament, concertPitchMap(options.root, options.a4Hz));
}
