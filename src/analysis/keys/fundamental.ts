// Which partial of a note is its pitch, and where the others lie. The tuner's estimator does the measuring.
import { centsBetween, centsToRatio } from '../../tuning/notes.ts';
import { measurePartial, measurePitch } from '../pitch/index.ts';
import type { PartialTuning, SpectralPeak } from '../results.ts';
import type { Samples } from '../sound.ts';
import { decibelsOfPower, peaksOf, powerOfTwoAbove, powerTransform } from '../spectrum.ts';

/** A partial this near the key's pitch is taken to be meant for it. */
const NEAR_CENTS = 250;
/** Lines this close are one partial, split by detuned oscillators or by vibrato. */
const CLUSTER_CENTS = 80;
const AUDIBLE_RANGE_DB = 45;
const PARTIALS_RANGE_DB = 80;
const LOWEST_HZ = 7;

export class NoteSpectrum {
  private readonly samples: Samples;
  private readonly rate: number;
  private readonly power: Float64Array;
  private readonly binHz: number;
  /** Those within earshot of the strongest, from low to high. */
  private readonly peaks: SpectralPeak[];

  constructor(samples: Samples, rate: number) {
    this.samples = samples;
    this.rate = rate;
    const size = 2 * powerOfTwoAbove(samples.length);
    this.power = powerTransform(size, 'blackman-harris', samples.length)(samples, 0);
    this.binHz = rate / size;
    const lowestHz = Math.max(LOWEST_HZ, (3 * rate) / samples.length);
    const peaks = peaksOf(decibelsOfPower(this.power), this.binHz).filter(({ hz }) => hz > lowestHz);
    const strongest = peaks.reduce((most, { db }) => Math.max(most, db), -Infinity);
    this.peaks = peaks.filter(({ db }) => db > strongest - AUDIBLE_RANGE_DB);
  }

  /** Null if the note has no pitch. `expectedHz` only chooses among partials: it never pulls the measurement. */
  fundamental(expectedHz: number | null): number | null {
    const heardHz = measurePitch(this.samples, this.rate);
    // The tuner gives no reading for a note that is very short, very high or low, or steady on the mains frequency.
    const seriesHz = heardHz ?? this.lowestPartial();
    const named = expectedHz === null ? undefined : this.strongestNear(expectedHz, NEAR_CENTS);
    const isSeriesMeant =
      seriesHz !== null &&
      (!named || Math.abs(centsBetween(named.hz, seriesHz)) < NEAR_CENTS || this.isWholeSeries(seriesHz, named.hz));
    if (named && !isSeriesMeant) return this.measure(named.hz, Math.min(named.hz, seriesHz ?? Infinity))?.hz ?? heardHz;
    return seriesHz && (this.measure(seriesHz, seriesHz)?.hz ?? heardHz);
  }

  partials(fundamentalHz: number, count: number): PartialTuning[] {
    const found: PartialTuning[] = [];
    // A stiff string's partials drift ever further from the series, so each is looked for from the one before.
    let stretch = 1;
    for (
      let harmonic = 1;
      harmonic <= count && (harmonic * stretch - 0.25) * fundamentalHz < this.rate / 2;
      harmonic++
    ) {
      const partial = this.measure(harmonic * stretch * fundamentalHz, fundamentalHz, harmonic === 1 ? 20 : 600);
      if (!partial) continue;
      const hz = harmonic === 1 ? fundamentalHz : partial.hz;
      const cents = centsBetween(hz, harmonic * fundamentalHz);
      if (Math.abs(centsBetween(hz, harmonic * stretch * fundamentalHz)) < 40) stretch = centsToRatio(cents);
      found.push({ harmonic, hz, cents, db: partial.db });
    }
    const strongest = Math.max(...found.map(({ db }) => db));
    return found
      .map((partial) => ({ ...partial, db: partial.db - strongest }))
      .filter(({ db }) => db > -PARTIALS_RANGE_DB);
  }

  private strongestNear(hz: number, cents: number): SpectralPeak | undefined {
    return this.peaks.filter((peak) => Math.abs(centsBetween(peak.hz, hz)) < cents).sort((a, b) => b.db - a.db)[0];
  }

  private lowestPartial(): number | null {
    const strongest = Math.max(...this.peaks.map(({ db }) => db));
    const candidates = this.peaks.filter(({ db }) => db > strongest - 30).slice(0, 4);
    return candidates.find(({ hz }) => this.measure(hz, hz))?.hz ?? null;
  }

  /** Tells a note that is really an octave or more down from one with a sub-octave stop added, as on an organ. */
  private isWholeSeries(seriesHz: number, namedHz: number): boolean {
    if (seriesHz > namedHz) return false;
    const powers = [1, 2, 3, 4, 5, 6, 7, 8]
      .filter((harmonic) => harmonic * seriesHz < this.rate / 2)
      .map((harmonic) => 10 ** ((this.strongestNear(harmonic * seriesHz, 30)?.db ?? -Infinity) / 10));
    const [odd, even] = [0, 1].map((side) => powers.filter((_, index) => index % 2 === side));
    const total = (list: number[]): number => list.reduce((sum, power) => sum + power, 0);
    return odd.every((power) => power > 0) && total(odd) > 0.3 * total(even);
  }

  private measure(nearHz: number, spacingHz: number, searchCents = 60): { hz: number; db: number } | null {
    const line = measurePartial(this.samples, this.rate, nearHz, { spacingHz, searchCents });
    if (!line) return null;
    const reachHz = Math.min(line.hz * (centsToRatio(CLUSTER_CENTS) - 1), spacingHz / 2);
    const cluster = this.peaks.filter(({ hz }) => Math.abs(hz - line.hz) < reachHz);
    const top = Math.max(...cluster.map(({ db }) => db));
    const isSplit = cluster.filter(({ db }) => db > top - 15).length > 1;
    return { hz: isSplit ? this.centreOf(this.centreOf(line.hz, reachHz), reachHz) : line.hz, db: line.levelDb };
  }

  /** The mean frequency of the power in a band, which is the pitch that a chorus or a vibrato is heard at. */
  private centreOf(hz: number, reachHz: number): number {
    let [total, moment] = [0, 0];
    const last = Math.min(this.power.length - 1, (hz + reachHz) / this.binHz);
    for (let bin = Math.ceil((hz - reachHz) / this.binHz); bin <= last; bin++) {
      total += this.power[bin];
      moment += this.power[bin] * bin;
    }
    return (moment / total) * this.binHz;
  }
}
