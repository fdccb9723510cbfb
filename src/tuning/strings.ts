// What a tuner aims at: the open strings of an instrument, or every semitone.
import { TuningError } from './error.ts';
import { centsBetween, keyToHz, nearestKey, noteName, parseNote, STANDARD_A4_HZ } from './notes.ts';

export interface StringTuning {
  id: string;
  name: string;
  /** In the order players say them, which ends with string 1. Empty for chromatic. */
  notes: readonly string[];
}

export interface TunerSettings {
  /** An id from `STRING_TUNINGS`, or note names such as "D2 A2 D3 G3". Chromatic if absent. */
  tuning?: string;
  /** The fret, which raises every string. */
  capo?: number;
  a4Hz?: number;
  /** Locks to one string: its number (the high E of a guitar is 1), or a note name. */
  string?: number | string | null;
}

export interface Target {
  /** As players count, with 1 nearest the floor. Null for a note that is no string. */
  string: number | null;
  /** As it sounds, with the capo on. */
  note: string;
  key: number;
  hz: number;
}

export interface TunerTargets {
  name: string;
  a4Hz: number;
  /** Empty for chromatic. */
  strings: readonly Target[];
  locked: Target | null;
}

export const CAPO_RANGE: { min: number; max: number } = { min: 0, max: 12 };
export const A4_RANGE_HZ: { min: number; max: number } = { min: 380, max: 500 };
/** A0 to C8, which the estimator can hear. */
const KEY_RANGE = { min: 21, max: 108 };

export const STRING_TUNINGS: readonly StringTuning[] = [
  ['chromatic', 'Chromatic', ''],
  ['guitar', 'Guitar', 'E2 A2 D3 G3 B3 E4'],
  ['drop-d', 'Drop D', 'D2 A2 D3 G3 B3 E4'],
  ['drop-c', 'Drop C', 'C2 G2 C3 F3 A3 D4'],
  ['half-step-down', 'Half step down', 'D#2 G#2 C#3 F#3 A#3 D#4'],
  ['dadgad', 'DADGAD', 'D2 A2 D3 G3 A3 D4'],
  ['open-a', 'Open A', 'E2 A2 E3 A3 C#4 E4'],
  ['open-c', 'Open C', 'C2 G2 C3 G3 C4 E4'],
  ['open-d', 'Open D', 'D2 A2 D3 F#3 A3 D4'],
  ['open-e', 'Open E', 'E2 B2 E3 G#3 B3 E4'],
  ['open-g', 'Open G', 'D2 G2 D3 G3 B3 D4'],
  ['seven-string', 'Seven-string guitar', 'B1 E2 A2 D3 G3 B3 E4'],
  ['bass', 'Bass', 'E1 A1 D2 G2'],
  ['five-string-bass', 'Five-string bass', 'B0 E1 A1 D2 G2'],
  ['ukulele', 'Ukulele', 'G4 C4 E4 A4'],
  ['low-g-ukulele', 'Ukulele, low G', 'G3 C4 E4 A4'],
  ['baritone-ukulele', 'Baritone ukulele', 'D3 G3 B3 E4'],
].map(([id, name, notes]) => ({ id, name, notes: words(notes) }));

/** Checks the settings, and throws a `TuningError` that names the wrong one. */
export function resolveTargets(settings: TunerSettings = {}): TunerTargets {
  const { tuning = 'chromatic', capo = 0, a4Hz = STANDARD_A4_HZ, string = null } = settings;
  if (!Number.isInteger(capo) || capo < CAPO_RANGE.min || capo > CAPO_RANGE.max) {
    throw new TuningError(`the capo must be on a fret from ${CAPO_RANGE.min} to ${CAPO_RANGE.max}, not ${capo}`);
  }
  if (!(a4Hz >= A4_RANGE_HZ.min && a4Hz <= A4_RANGE_HZ.max)) {
    throw new TuningError(`A4 must be from ${A4_RANGE_HZ.min} to ${A4_RANGE_HZ.max} Hz, not ${a4Hz}`);
  }
  const { name, notes } = findTuning(tuning);
  const strings = notes.map((note, index) => target(audibleKey(note, capo), a4Hz, notes.length - index));
  return { name, a4Hz, strings, locked: string === null ? null : findString(strings, String(string), a4Hz) };
}

/** The locked string, else the nearest string, else the nearest semitone. */
export function nearestTarget({ strings, locked, a4Hz }: TunerTargets, hz: number): Target {
  if (locked) return locked;
  if (strings.length === 0) return target(nearestKey(hz, a4Hz), a4Hz, null);
  const distance = (string: Target) => Math.abs(centsBetween(hz, string.hz));
  return strings.reduce((best, string) => (distance(string) < distance(best) ? string : best));
}

function words(text: string): string[] {
  return text.split(/[\s,]+/).filter(Boolean);
}

function target(key: number, a4Hz: number, string: number | null): Target {
  return { string, note: noteName(key), key, hz: keyToHz(key, a4Hz) };
}

function findTuning(text: string): Omit<StringTuning, 'id'> {
  const id = words(text.toLowerCase()).join('-');
  const known = STRING_TUNINGS.find((tuning) => tuning.id === (id === 'standard' ? 'guitar' : id));
  if (known) return known;
  const notes = words(text);
  if (notes.length > 1 || parseNote(text) !== null) return { name: 'Custom', notes };
  const ids = STRING_TUNINGS.map((tuning) => tuning.id).join(', ');
  throw new TuningError(`no tuning is called "${text}"; give notes such as "D2 A2 D3", or one of ${ids}`);
}

function audibleKey(note: string, capo: number): number {
  const open = parseNote(note);
  if (open === null) throw new TuningError(`"${note}" is not a note with its octave, such as E2, F#3 or Bb1`);
  const key = open + capo;
  if (key < KEY_RANGE.min || key > KEY_RANGE.max) {
    const range = `${noteName(KEY_RANGE.min)} to ${noteName(KEY_RANGE.max)}`;
    throw new TuningError(`${noteName(key)} is outside the tuner's range, ${range}`);
  }
  return key;
}

function findString(strings: readonly Target[], wanted: string, a4Hz: number): Target {
  if (strings.length === 0) {
    if (/^\d+$/.test(wanted)) throw new TuningError(`choose a tuning to lock to string ${wanted}, or name a note`);
    return target(audibleKey(wanted, 0), a4Hz, null);
  }
  const found = strings.find(({ string, key }) => String(string) === wanted || key === parseNote(wanted));
  if (found) return found;
  const choices = strings.map(({ string, note }) => `${string} (${note})`).join(', ');
  throw new TuningError(`this tuning has no string ${wanted}; it has ${choices}`);
}
