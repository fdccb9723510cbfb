// Follows one sounding note, frame by frame, and measures its fundamental.
import { centsBetween } from '../../tuning/notes.ts';
import { PASSBAND_HZ } from './history.ts';
import type { HumCanceller } from './hum.ts';
import { type Peak, Spectrum } from './spectrum.ts';
import { type DampedSine, fitDampedSine } from './three-point.ts';

/** What one frame has to go on. */
export interface Scene {
  /** Without hum; the newest is last. */
  samples: Float64Array;
  rate: number;
  /** How many of them follow the last onset. */
  fresh: number;
  spectrum: Spectrum;
  hum: HumCanceller;
}

/** With fewer periods in the window, neighbouring partials run together. */
export const FEWEST_PERIODS: number = 3.6;

const FOLLOWED_HARMONICS = 6;
const LEAST_PROMINENCE = 14;
const WINDOWS_SECONDS = [0.09, 0.18, 0.36, 0.72];
/** A window longer than this is late enough to notice, so it is only for a reading that is still rough, or a very low one. */
const PROMPT_SECONDS = 0.4;
const ROUGH_CENTS = 1;
const AMPLE_PERIODS = 16;
const SHORTEST_WINDOW_PERIODS = 6;
const PARTED_PERIODS = 20;
/** With less noise than this, a fit loses more by the leakage of other partials than by a wider window. */
const LEAK_BOUND_CENTS = 0.6;
/** Windows that differ by no more than this, beyond their noise, have heard the same pitch. */
const STILL_CENTS = 0.4;
/** How far, for each harmonic above the first, a real string's partial may lie from its place. */
const STRETCH_DOUBT_CENTS = 2;
const STRAY_CENTS = 10;
const MOST_ERROR_CENTS = 12;
/** A partial whose last moment is this much of its recent level has been muted. */
const MUTED = 0.1;
const CENTS_PER_NEPER = 1200 / Math.LN2;

interface Measurement {
  harmonic: number;
  hz: number;
  errorCents: number;
}

export class Note {
  hz: number;
  /** Each partial over the fundamental, as heard while both were clear. It carries the reading when that dies. */
  private readonly ratios: number[] = Array.from({ length: FOLLOWED_HARMONICS + 1 }, (_, harmonic) => harmonic);

  constructor(hz: number) {
    this.hz = hz;
  }

  /** The fundamental now, or null if the note cannot be heard. */
  follow(scene: Scene): number | null {
    const measurements: Measurement[] = [];
    const closeUp = { ...scene, spectrum: partedSpectrum(scene, this.hz) };
    for (const { harmonic, peak } of this.audiblePartials(scene)) {
      const measured = measure(closeUp, peak, this.hz);
      if (measured) measurements.push({ harmonic, ...measured });
    }
    doubtStrayFundamental(measurements, this.ratios);
    const [best] = measurements.sort((a, b) => variance(a) - variance(b));
    if (!best || best.errorCents > MOST_ERROR_CENTS) return null;
    const bestHz = best.hz / this.ratios[best.harmonic];
    let [sum, weights] = [0, 0];
    for (const measurement of measurements) {
      const hz = measurement.hz / this.ratios[measurement.harmonic];
      if (Math.abs(centsBetween(hz, bestHz)) > 25) continue;
      sum += hz / variance(measurement);
      weights += 1 / variance(measurement);
    }
    this.hz = sum / weights;
    if (best.harmonic === 1 && best.errorCents < 0.5) {
      for (const { harmonic, hz, errorCents } of measurements) {
        if (errorCents < 0.5) this.ratios[harmonic] += 0.1 * (hz / best.hz - this.ratios[harmonic]);
      }
    }
    return this.hz;
  }

  /** The three that promise the best reading. */
  private audiblePartials({ spectrum, hum }: Scene): { harmonic: number; peak: Peak }[] {
    const { resolutionHz } = spectrum;
    const partials: (Measurement & { peak: Peak })[] = [];
    for (let harmonic = 1; harmonic <= FOLLOWED_HARMONICS && harmonic * this.hz < PASSBAND_HZ; harmonic++) {
      const expectedHz = this.hz * this.ratios[harmonic];
      const reachHz = Math.max(0.025 * expectedHz, 0.5 * resolutionHz);
      const peak = spectrum.strongestPeak(expectedHz - reachHz, expectedHz + reachHz);
      if (!peak || peak.prominence < LEAST_PROMINENCE || hum.isResidue(peak, resolutionHz)) continue;
      partials.push({ harmonic, peak, hz: peak.hz, errorCents: errorCents(spectrum, peak, 1 / resolutionHz) });
    }
    const strongest = Math.max(...partials.map(({ peak }) => peak.amplitude));
    return partials
      .filter(({ peak }) => peak.amplitude > 0.01 * strongest)
      .sort((a, b) => variance(a) - variance(b))
      .slice(0, 3);
  }
}

/** A bass note's partials leak into the gaps between them, which would pass for noise. A longer window clears those. */
function partedSpectrum({ samples, rate, fresh, spectrum }: Scene, fundamentalHz: number): Spectrum {
  const length = Math.min(fresh, samples.length, Math.round((PARTED_PERIODS * rate) / fundamentalHz));
  return length > rate / spectrum.resolutionHz + 1
    ? new Spectrum(samples, rate, samples.length - length, length)
    : spectrum;
}

/** A body resonance or another string can beat with the fundamental, and swing it far from two partials that agree. */
function doubtStrayFundamental(measurements: Measurement[], ratios: number[]): void {
  const fundamental = measurements.find(({ harmonic }) => harmonic === 1);
  if (!fundamental) return;
  const [first, second] = measurements
    .filter(({ harmonic }) => harmonic > 1)
    .map(({ harmonic, hz }) => centsBetween(hz / ratios[harmonic], fundamental.hz));
  if (second === undefined) return;
  const strayCents = Math.min(Math.abs(first), Math.abs(second)) - Math.abs(first - second);
  fundamental.errorCents += Math.max(0, strayCents - STRAY_CENTS) / 2;
}

function variance({ harmonic, errorCents }: Measurement): number {
  return errorCents ** 2 + (STRETCH_DOUBT_CENTS * (harmonic - 1)) ** 2 + 1e-9;
}

/**
 * Fits ever longer windows, and keeps the longest that agrees with all the shorter ones. A still string gets the
 * steadiness of a long window, and a turning peg the speed of a short one.
 */
function measure(scene: Scene, peak: Peak, fundamentalHz: number): Omit<Measurement, 'harmonic'> | null {
  const { samples, rate, fresh, spectrum } = scene;
  const periodsAvailable = (fresh / rate) * fundamentalHz - 0.5;
  let result: Omit<Measurement, 'harmonic'> | null = null;
  let [lowCents, highCents, previousPeriods] = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY, 0];
  for (const seconds of WINDOWS_SECONDS) {
    if (seconds > PROMPT_SECONDS && result && result.errorCents < ROUGH_CENTS && previousPeriods >= AMPLE_PERIODS)
      break;
    // With whole periods, the other partials fall on the window's nulls.
    const periods = Math.floor(Math.min(periodsAvailable, Math.max(SHORTEST_WINDOW_PERIODS, seconds * fundamentalHz)));
    if (periods <= previousPeriods) continue;
    const error = errorCents(spectrum, peak, periods / fundamentalHz);
    const length = Math.min(fresh, Math.round(rate * (periods / fundamentalHz + 0.5 / peak.hz)));
    const shape = error < LEAK_BOUND_CENTS && periods >= 8 ? 'hannSquared' : 'hann';
    const fit: DampedSine | null = fitDampedSine(samples, rate, peak.hz, {
      from: samples.length - length,
      length,
      shape,
    });
    if (previousPeriods === 0 && (fit?.meanAmplitude ?? 0) < MUTED * peak.amplitude && error < MOST_ERROR_CENTS)
      return null;
    previousPeriods = periods;
    if (!fit || Math.abs(fit.hz - peak.hz) > Math.max(0.04 * peak.hz, spectrum.resolutionHz)) continue;
    const cents = centsBetween(fit.hz, peak.hz);
    lowCents = Math.max(lowCents, cents - 3 * error - STILL_CENTS);
    highCents = Math.min(highCents, cents + 3 * error + STILL_CENTS);
    if (lowCents > highCents) break;
    result = { hz: fit.hz, errorCents: error };
  }
  return result;
}

/** The error to expect of a fit over `seconds`. Whatever the window lets in pulls by its size times its distance. */
function errorCents(spectrum: Spectrum, peak: Peak, seconds: number): number {
  const { power, binHz, resolutionHz } = spectrum;
  const reachHz = 2 / seconds;
  let pull = (0.5 * spectrum.floorAt(peak.hz)) / (seconds ** 3 * resolutionHz);
  const last = Math.min(power.length - 1, Math.floor((peak.hz + reachHz) / binHz));
  for (let k = Math.max(0, Math.ceil((peak.hz - reachHz) / binHz)); k <= last; k++) {
    const awayHz = Math.abs(k * binHz - peak.hz);
    // This near, it is the partial itself, spread by the window or by a turning peg.
    if (awayHz < Math.max(2.5 * resolutionHz, 0.03 * peak.hz)) continue;
    const gain = Math.cos((Math.PI / 2) * (awayHz / reachHz)) ** 2;
    pull += (power[k] * (gain * awayHz) ** 2 * binHz) / (3 * resolutionHz);
  }
  return (CENTS_PER_NEPER * Math.sqrt(pull)) / (peak.amplitude * peak.hz);
}
