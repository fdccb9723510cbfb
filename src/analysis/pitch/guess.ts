// Decides whether a frame holds a note, and roughly which: not noise, not hum, and not what was ringing before.
import { bestSeries, isHarmonicOf, type Series } from './harmonics.ts';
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
/** How far noise may move a peak, in bins. */
const SLACK_BINS = 0.03;
/** Until hum is subtracted, a peak under this much of it may be its leakage. */
const UNDER_HUM = 0.08;
const OVERTONE_SECONDS = 0.25;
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
  const find = (among: Peak[]) => bestSeries(among, resolutionHz, PITCH_RANGE_HZ.min, PITCH_RANGE_HZ.max);
  let series = find(peaks);
  if (series && mayBeHum(scene, series)) {
    const suspectHz = series.hz;
    const least = UNDER_HUM * Math.max(...series.peaks.map(({ amplitude }) => amplitude));
    const isString = (peak: Peak) => !isOnMains(peak, resolutionHz) || isDying(scene, peak);
    series = find(peaks.filter((peak) => peak.amplitude > least && isString(peak)));
    // A string's upper partials are the first to be seen dying, and must not be taken for the note.
    const isOvertone = series && series.hz > 1.5 * suspectHz && isHarmonicOf(series.hz, suspectHz);
    if (isOvertone && (series?.peaks.length === 1 || 1 / resolutionHz < OVERTONE_SECONDS)) return null;
  }
  if (!series) return null;
  const periods = series.hz / resolutionHz;
  const evidenceDb = series.peaks.reduce((sum, peak) => sum + 10 * Math.log10(peak.prominence / LEAST_PROMINENCE), 0);
  const isClear = evidenceDb > LEAST_EVIDENCE_DB && series.share > LEAST_SHARE;
  return isClear && periods >= (series.peaks.length > 1 ? FEWEST_PERIODS : LONE_PARTIAL_PERIODS) ? series : null;
}

/** Several well-parted partials, the fundamental among them, and little else: such a guess needs no second look. */
export function isBeyondDoubt({ hz, share, peaks }: Series, { spectrum }: Scene): boolean {
  return share > 0.8 && peaks.length > 2 && peaks[0].hz < 1.5 * hz && hz > 5 * spectrum.resolutionHz;
}

function isOnMains(peak: Peak, resolutionHz: number): boolean {
  return mainsHarmonic(peak.hz, SLACK_BINS * resolutionHz) !== null;
}

/** On the mains or a harmonic of it, a note must show that it is one: by dying away, or by outlasting the canceller. */
function mayBeHum({ rate, fresh, spectrum }: Scene, series: Series): boolean {
  const slackHz = SLACK_BINS * spectrum.resolutionHz;
  const harmonic = mainsHarmonic(series.hz, slackHz);
  const lowest = series.peaks.slice(0, 4).filter(({ hz }) => mainsHarmonic(hz, slackHz) !== null);
  // A string's partials can join the hum's in one series, and pull it off the mains.
  if (harmonic === null) return series.hz < 65 && lowest.length > 2;
  if (harmonic === 1 || (harmonic === 2 && series.peaks.length > 1)) return true;
  const isAlone = series.share > 0.8;
  return fresh / rate < HUM_VERDICT_SECONDS && harmonic <= (isAlone ? 3 : 12);
}

function isDying({ samples, rate, spectrum }: Scene, { hz, prominence }: Peak): boolean {
  const length = Math.round(rate / spectrum.resolutionHz);
  if (length / rate < 0.095) return false;
  const fit = fitDampedSine(samples, rate, hz, { from: samples.length - length, length, shape: 'hann' });
  const noiseDbPerSecond = (40 * spectrum.resolutionHz) / Math.sqrt(prominence);
  return fit !== null && fit.decayDbPerSecond > DYING_DB_PER_SECOND + 3 * noiseDbPerSecond;
}
