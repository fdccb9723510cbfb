// Tuning by key: what each note measures, and the verdict on them all.
import { centsBetween, keyToHz, nearestKey, noteName } from '../../tuning/notes.ts';
import type { KeyTuning, RequestOf, TuningResult } from '../results.ts';
import { decibels, type Samples } from '../sound.ts';
import { blockLevels, decaySecondsOf, loudestOf, soundingPart } from './envelope.ts';
import { NoteSpectrum } from './fundamental.ts';

export const DEFAULT_KEYS: readonly number[] = Array.from({ length: 21 }, (_, step) => 36 + 3 * step);

const QUIETEST_DB = -140;
const LONGEST_LOOK_SECONDS = 1.3;

/** With no `expectedHz`, the note is held against the nearest key. */
export function measureKey(
  samples: Samples,
  rate: number,
  { key, expectedHz, partials = 8 }: { key?: number; expectedHz?: number; partials?: number },
): KeyTuning {
  let peak = 0;
  for (const sample of samples) peak = Math.max(peak, Math.abs(sample));
  const rmsDb = loudestOf(blockLevels(samples, rate / 20));
  const sounding = rmsDb > QUIETEST_DB ? soundingPart(samples, rate) : null;
  const spectrum = sounding && new NoteSpectrum(sounding.subarray(0, LONGEST_LOOK_SECONDS * rate), rate);
  const hz = spectrum?.fundamental(expectedHz ?? null) ?? null;
  const shownKey = key ?? nearestKey(expectedHz ?? hz ?? 440);
  const targetHz = expectedHz ?? keyToHz(shownKey);
  return {
    key: shownKey,
    name: noteName(shownKey),
    expectedHz: targetHz,
    hz,
    cents: hz && centsBetween(hz, targetHz),
    peakDb: decibels(peak),
    rmsDb,
    decaySeconds: sounding && decaySecondsOf(samples, rate, hz),
    partials: hz && spectrum ? spectrum.partials(hz, partials) : [],
  };
}

export function tuningOf(
  keys: KeyTuning[],
  rate: number,
  fixedPitch: boolean,
  { toleranceCents }: Pick<RequestOf<'tuning'>, 'toleranceCents'>,
): TuningResult {
  const errors = keys.flatMap(({ cents }) => cents ?? []).sort((a, b) => Math.abs(b) - Math.abs(a));
  const isWithin = (limit: number): boolean => errors.length === keys.length && Math.abs(errors[0]) <= limit;
  return {
    kind: 'tuning',
    rate,
    fixedPitch,
    keys,
    worstCents: errors[0] ?? null,
    toleranceCents: toleranceCents ?? null,
    withinTolerance: toleranceCents === undefined ? null : isWithin(toleranceCents),
  };
}
