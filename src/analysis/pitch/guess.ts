// Decides whether a frame holds a note, and roughly which: not noise, not hum, and not what was ringing before.
import { bestSeries, type Series } from './harmonics.ts';
import { PASSBAND_HZ } from './history.ts';
import { HUM_VERDICT_SECONDS, mainsHarmonic } from './hum.ts';
import { FEWEST_PERIODS, type Scene } from './note.ts';
import type { Peak, Spectrum } from './spectrum.ts';
import { fitDampedSine } from './three-point.ts';

/** A0 and C8, with room for either to be out of tune. */
export const PITCH_RANGE_HZ: { min: number; max: number } = { min: 26, max: 4350 };

const QUIETEST_AMPLITUDE = 1e-5;
const PEAK_RANGE = 0.008;
const LEAST_PROMINENCE = 16;
/** Summed over a series' peaks, the dB by which they pass the least prominence. Noise stays under this. */
const LEAST_EVIDENCE_DB = 17;
const LEAST_SHARE = 0.45;
/** A lone partial must ring for this long, or it may be a moment of rumble. */
const LONE_PARTIAL_PERIODS = 8;
const DYING_DB_PER_SECOND = 2.5;

export function clearPeaks({ spectrum, hum }: Scene): Peak[] {
  const { power, resolutionHz } = spectrum;
  let strongest = 0;
  for (let k = Math.floor(PITCH_RANGE_HZ.min / spectrum.binHz); k < power.length; k++) {
    if (power[k] > strongest) strongest = power[k];
  }
  const all = spectrum.peaks(
    PITCH_RANGE_HZ.min,
    PASSBAND_HZ,
    Math.max(QUIETEST_AMPLITUDE, PEAK_RANGE * Math.sqrt(strongest)),
  );
  const peaks = all.filter((peak) => peak.prominence > LEAST_PROMINENCE && !hum.isResidue(peak, resolutionHz));
  const isSidelobeOf = (peak: Peak, other?: Peak) =>
    other && peak.amplitude < 0.06 * other.amplitude && Math.abs(peak.hz - other.hz) < 4 * resolutionHz;
  return peaks.filter((peak, n) => ![-2, -1, 1, 2].some((step) => isSidelobeOf(peak, peaks[n + step])));
}

/** What each peak has gained over the `background`, the spectrum from just before the onset. */
export function newPeaks(peaks: Peak[], background: Spectrum | null): Peak[] {
  if (!background) return peaks;
  return peaks.flatMap((peak) => {
    const before = background.amplitudeAt(peak.hz);
    return peak.amplitude > 1.25 * before ? [{ ...peak, amplitude: peak.amplitude - before }] : [];
  });
}

export function guessNote(scene: Scene, peaks: Peak[]): Series | null {
  const { resolutionHz } = scene.spectrum;
  const series = bestSeries(peaks, resolutionHz, PITCH_RANGE_HZ.min, PITCH_RANGE_HZ.max);
  if (!series) return null;
  if (mayBeHum(scene, series)) {
    const others = peaks.filter((peak) => !series.peaks.includes(peak) && !isOnMains(peak, resolutionHz));
    const strongest = Math.max(...series.peaks.map(({ amplitude }) => amplitude));
    return guessNote(
      scene,
      others.filter(({ amplitude }) => amplitude > 0.08 * strongest),
    );
  }
  const periods = series.hz / resolutionHz;
  const evidenceDb = series.peaks.reduce((sum, peak) => sum + 10 * Math.log10(peak.prominence / LEAST_PROMINENCE), 0);
  const isClear = evidenceDb > LEAST_EVIDENCE_DB && series.share > LEAST_SHARE;
  return isClear && periods >= (series.peaks.length > 1 ? FEWEST_PERIODS : LONE_PARTIAL_PERIODS) ? series : null;
}

function isOnMains(peak: Peak, resolutionHz: number): boolean {
  return peak.hz < 600 && mainsHarmonic(peak.hz, 0.03 * resolutionHz) !== null;
}

/** On the mains or a harmonic of it, a note must show that it is one: by dying away, or by outlasting the canceller. */
function mayBeHum(scene: Scene, series: Series): boolean {
  const { rate, fresh, spectrum } = scene;
  const harmonic = mainsHarmonic(series.hz, 0.03 * spectrum.resolutionHz);
  if (harmonic === null || harmonic > 12) return false;
  const couldBeTone = harmonic > 2 || (harmonic === 2 && series.peaks.length === 1);
  if (couldBeTone && fresh / rate > HUM_VERDICT_SECONDS) return false;
  return !isDying(scene, series);
}

function isDying({ samples, rate, spectrum }: Scene, series: Series): boolean {
  const length = Math.round(rate / spectrum.resolutionHz);
  const strongest = series.peaks.toSorted((a, b) => b.amplitude - a.amplitude).slice(0, 3);
  if (length / rate < 0.1) return false;
  return strongest.every(({ hz, prominence }) => {
    const fit = fitDampedSine(samples, rate, hz, { from: samples.length - length, length, shape: 'hann' });
    const noiseDbPerSecond = (40 * spectrum.resolutionHz) / Math.sqrt(prominence);
    return fit !== null && fit.decayDbPerSecond > DYING_DB_PER_SECOND + 3 * noiseDbPerSecond;
  });
}
