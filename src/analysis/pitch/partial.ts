// One partial of a whole recording, measured as closely as the recording allows.
import { centsToRatio } from '../../tuning/notes.ts';
import { type Peak, Spectrum } from './spectrum.ts';
import { fitDampedSine, type Samples } from './three-point.ts';

export interface PartialOptions {
  /** The distance to its neighbours: the note's fundamental. By default `nearHz`. */
  spacingHz?: number;
  /** How far to look on each side, though never past half the spacing. By default 200. */
  searchCents?: number;
  fromSeconds?: number;
  toSeconds?: number;
}

export interface PartialMeasurement {
  hz: number;
  /** Its peak amplitude against full scale, at `fromSeconds`. */
  levelDb: number;
  /** Positive when it is dying. It falls by 60 dB in 60 / this seconds. */
  decayDbPerSecond: number;
}

const FEWEST_PERIODS = 6;
const LONGEST_SPAN = 2 ** 19;
const LEAST_PROMINENCE = 300;
const AMPLE_PROMINENCE = 1e6;
/** A window is centred, so a longer one would weigh only what is left after the partial has gone. */
const MOST_DECAY_DB = 80;
/** Under the strongest partial by this much, a peak is the window's leakage or rounding. */
const LEAST_POWER = 1e-12;

/** Measures the strongest partial near `nearHz`. Null if nothing there stands above the noise. */
export function measurePartial(
  samples: Samples,
  rate: number,
  nearHz: number,
  options: PartialOptions = {},
): PartialMeasurement | null {
  const { spacingHz = nearHz, searchCents = 200, fromSeconds = 0, toSeconds = samples.length / rate } = options;
  if (!(nearHz > 0 && spacingHz > 0)) return null;
  const from = Math.max(0, Math.round(fromSeconds * rate));
  const available = Math.min(samples.length, Math.round(toSeconds * rate), from + LONGEST_SPAN) - from;
  const shortest = Math.max(32, Math.min(available, (FEWEST_PERIODS * rate) / spacingHz));
  const lowHz = Math.max(nearHz / centsToRatio(searchCents), nearHz - spacingHz / 2);
  const highHz = Math.min(nearHz * centsToRatio(searchCents), nearHz + spacingHz / 2);

  // A partial that dies early is clearest in a short span, and a faint steady one in a long span.
  let best: { prominence: number; measurement: PartialMeasurement } | null = null;
  for (let length = available; length >= shortest; length = Math.floor(length / 2)) {
    const spectrum = new Spectrum(samples, rate, from, length);
    const peak = spectrum.strongestPeak(lowHz, highHz);
    if (!peak || peak.prominence < Math.max(LEAST_PROMINENCE, 2 * (best?.prominence ?? 0))) continue;
    if (spectrum.power.some((power) => LEAST_POWER * power > peak.amplitude ** 2)) continue;
    const measurement = fitPeak(samples, rate, peak, from, length);
    if (!measurement) continue;
    const hasGone = (measurement.decayDbPerSecond * length) / rate > MOST_DECAY_DB && length / 2 >= shortest;
    if (hasGone) continue;
    best = { prominence: peak.prominence, measurement };
    if (peak.prominence > AMPLE_PROMINENCE) break;
  }
  return best?.measurement ?? null;
}

function fitPeak(samples: Samples, rate: number, peak: Peak, from: number, length: number): PartialMeasurement | null {
  const window = { from, length, shape: 'hannSquared' } as const;
  const rough = fitDampedSine(samples, rate, peak.hz, window);
  // The level is right only with the filter centred on the partial.
  const fit = rough && fitDampedSine(samples, rate, rough.hz, window);
  if (!fit || Math.abs(fit.hz - peak.hz) > Math.max((2 * rate) / length, 0.01 * peak.hz)) return null;
  return { hz: fit.hz, levelDb: 20 * Math.log10(fit.amplitude), decayDbPerSecond: fit.decayDbPerSecond };
}
