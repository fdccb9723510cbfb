// The first guess: which fundamental best explains a set of spectral peaks.
import type { Peak } from './spectrum.ts';

export interface Series {
  hz: number;
  /** The weight of the peaks it explains, less for the gaps it leaves. */
  score: number;
  /** Its part of the weight of all peaks. */
  share: number;
  peaks: Peak[];
}

const SEED_PEAKS = 5;
const HIGHEST_SEED_HARMONIC = 8;
const MOST_HARMONICS = 40;
/** How far a partial may lie from where the ones below it point. Stiffness only ever raises it. */
const FLAT_TOLERANCE = 0.012;
const SHARP_TOLERANCE = 0.018;
/** A partial this far under the strongest fills no gap, and one that is 20 dB stronger fills it wholly. */
const ABSENT_DB = -42;

/** The square root keeps one strong partial from outvoting several weak ones. */
function weight(peak: Peak): number {
  return Math.sqrt(peak.amplitude);
}

/** `peaks` run from low to high. */
export function bestSeries(peaks: Peak[], resolutionHz: number, lowHz: number, highHz: number): Series | null {
  let best: Series | null = null;
  for (const seed of peaks.toSorted((a, b) => b.amplitude - a.amplitude).slice(0, SEED_PEAKS)) {
    for (let harmonic = 1; harmonic <= HIGHEST_SEED_HARMONIC && seed.hz / harmonic >= lowHz; harmonic++) {
      if (seed.hz / harmonic > highHz) continue;
      const series = matchSeries(peaks, resolutionHz, seed.hz / harmonic);
      if (series.score > (best?.score ?? 0)) best = series;
    }
  }
  return best;
}

/** Climbs the harmonics of `nearHz`, letting their spacing widen as a stiff string's does. */
export function matchSeries(peaks: Peak[], resolutionHz: number, nearHz: number): Series {
  const matched: { harmonic: number; peak: Peak }[] = [];
  let spacingHz = nearHz;
  let next = 0;
  for (let harmonic = 1; harmonic <= MOST_HARMONICS && next < peaks.length; harmonic++) {
    const expectedHz = harmonic * spacingHz;
    const reach = (tolerance: number) => Math.min(0.15 * nearHz, Math.max(0.3 * resolutionHz, tolerance * expectedHz));
    let peak: Peak | undefined;
    for (; next < peaks.length && peaks[next].hz <= expectedHz + reach(SHARP_TOLERANCE); next++) {
      const isNear = peaks[next].hz >= expectedHz - reach(FLAT_TOLERANCE);
      if (isNear && peaks[next].amplitude > (peak?.amplitude ?? 0)) peak = peaks[next];
    }
    if (!peak) continue;
    matched.push({ harmonic, peak });
    if (harmonic > 2) spacingHz += 0.5 * (peak.hz / harmonic - spacingHz);
  }
  if (matched.length === 0) return { hz: nearHz, score: 0, share: 0, peaks: [] };
  const explained = matched.reduce((sum, { peak }) => sum + weight(peak), 0);
  const low = matched.slice(0, 4);
  return {
    hz:
      low.reduce((sum, { peak }) => sum + peak.amplitude * peak.hz, 0) /
      low.reduce((sum, { peak, harmonic }) => sum + peak.amplitude * harmonic, 0),
    score: explained * fullness(matched, explained) ** 0.6,
    share: explained / peaks.reduce((sum, peak) => sum + weight(peak), 0),
    peaks: matched.map(({ peak }) => peak),
  };
}

/** From 0 to 1. Half the true frequency explains every peak too, but it leaves every other place empty. */
function fullness(matched: { harmonic: number; peak: Peak }[], explained: number): number {
  const strongest = Math.max(...matched.map(({ peak }) => peak.amplitude));
  let [filled, places, covered, harmonicsCounted] = [0, 0, 0, 0];
  for (const { harmonic, peak } of matched) {
    const db = 20 * Math.log10(peak.amplitude / strongest);
    filled += Math.min(1, Math.max(0, (db - ABSENT_DB) / 20)) / Math.sqrt(harmonic);
    while (harmonicsCounted < harmonic) places += 1 / Math.sqrt(++harmonicsCounted);
    covered += weight(peak);
    if (covered > 0.85 * explained) break;
  }
  return filled / places;
}

/** Whether `hz` is 1, 2, 3… times `fundamentalHz`, to within a third of a semitone or so. */
export function isHarmonicOf(hz: number, fundamentalHz: number): boolean {
  const harmonic = Math.round(hz / fundamentalHz);
  return harmonic >= 1 && harmonic <= HIGHEST_SEED_HARMONIC && Math.abs(hz / fundamentalHz / harmonic - 1) < 0.02;
}
