// What is known of the hum on one mains frequency: its exact rate, and each harmonic's amplitude and phase.
import {
  drift,
  meanPower,
  type Phasor,
  powerOf,
  rotate,
  steadyAlone,
  steadyUnderPartial,
  ZERO,
} from './steady-line.ts';

/** A grid strays by less than this part of its frequency, with a sound card's clock error on top. */
export const MAINS_TOLERANCE: number = 0.007;

const VOTING_HARMONICS = 9;
const AGREEMENT_HZ = 0.08;
const STEADY_DB_PER_SECOND = 1.2;
/** A line is believed when what its fit leaves over is this much of its power, or less. */
const MOST_DOUBT = 0.02;
const MOST_UPPER_POWER = 25;
const FEWEST_COVERED_OBSERVATIONS = 9;

export interface Observation {
  seconds: number;
  /** By harmonic, from the first; the phases are those at `seconds`. */
  lines: Phasor[];
}

export class Mains {
  hz: number;
  /** The hum's harmonics at `seconds`. Empty while there is no hum. */
  lines: Phasor[] = [];
  seconds: number = 0;
  private readonly nominalHz: number;

  constructor(nominalHz: number) {
    this.nominalHz = nominalHz;
    this.hz = nominalHz;
  }

  get power(): number {
    return this.lines.reduce((sum, line) => sum + powerOf(line), 0);
  }

  /** `observations` are evenly spaced, with no onset among them. A line that is covered up keeps its last value. */
  learn(observations: Observation[], playingHz: number | null): void {
    const latest = observations[observations.length - 1];
    const isPlayed = (hz: number) =>
      playingHz !== null && Math.abs(hz - Math.max(1, Math.round(hz / playingHz)) * playingHz) < 0.5 + hz / 2000;
    const votedHz = this.vote(observations, isPlayed) ?? this.searchUnderNote(observations);
    if (votedHz === null && this.lines.length === 0) return;
    const turn = 2 * Math.PI * this.hz * (latest.seconds - this.seconds);
    this.hz = votedHz ?? this.hz;
    this.seconds = latest.seconds;
    this.lines = latest.lines.map((_, index) => {
      const known = rotate(this.lines[index] ?? ZERO, (index + 1) * turn);
      if (isPlayed((index + 1) * this.hz)) return known;
      const series = stilled(observations, index + 1, this.hz);
      if (meanPower(series) < powerOf(known) / 4) return ZERO;
      const isSure = ({ phasor, doubt }: { phasor: Phasor; doubt: number }) =>
        doubt < MOST_DOUBT * Math.max(powerOf(phasor), powerOf(known));
      const alone = steadyAlone(series);
      if (isSure(alone) || index >= 2 * VOTING_HARMONICS) return isSure(alone) ? alone.phasor : known;
      const covered = steadyUnderPartial(series);
      return isSure(covered) ? covered.phasor : known;
    });
    // Hum is strongest in its lowest harmonics. A line that towers over them is a steady note.
    const most = MOST_UPPER_POWER * Math.max(...this.lines.slice(0, 3).map(powerOf));
    this.lines = most > 0 ? this.lines.map((line) => (powerOf(line) > most ? ZERO : line)) : [];
  }

  /** A note a hertz or two from the mains covers every harmonic. The hum is then the steady part under two of them. */
  private searchUnderNote(observations: Observation[]): number | null {
    const harmonics = [1, 2, 3];
    const stepSeconds = observations[1].seconds - observations[0].seconds;
    const [second, third] = [2, 3].map(
      (h) => drift(stilled(observations, h, this.nominalHz)).radiansPerStep / (2 * Math.PI * stepSeconds * h),
    );
    if (Math.abs(second - third) > 1 || observations.length < FEWEST_COVERED_OBSERVATIONS) return null;
    const least = 100 * leastPower(observations);
    let best = { hz: this.nominalHz, doubt: MOST_DOUBT };
    for (let hz = this.nominalHz - 0.15; hz < this.nominalHz + 0.16; hz += 0.025) {
      const [, doubt] = harmonics
        .map((harmonic) => steadyUnderPartial(stilled(observations, harmonic, hz)))
        .map(({ phasor, doubt }) => (powerOf(phasor) > least ? doubt / powerOf(phasor) : 1))
        .sort((a, b) => a - b);
      if (doubt < best.doubt) best = { hz, doubt };
    }
    return best.doubt < MOST_DOUBT ? best.hz : null;
  }

  /** The mains frequency, if steady lines agree on one and are not just the harmonics of a higher note. */
  private vote(observations: Observation[], isPlayed: (hz: number) => boolean): number | null {
    const stepSeconds = observations[1].seconds - observations[0].seconds;
    const votes: { harmonic: number; hz: number; weight: number; power: number }[] = [];
    for (let harmonic = 1; harmonic <= VOTING_HARMONICS; harmonic++) {
      const { radiansPerStep, dbPerStep } = drift(stilled(observations, harmonic, this.nominalHz));
      const hz = this.nominalHz + radiansPerStep / (2 * Math.PI * stepSeconds * harmonic);
      const isSteady = Math.abs(dbPerStep / stepSeconds) < STEADY_DB_PER_SECOND;
      if (!isSteady || Math.abs(hz / this.nominalHz - 1) > MAINS_TOLERANCE || isPlayed(hz * harmonic)) continue;
      const { phasor, doubt } = steadyAlone(stilled(observations, harmonic, hz));
      const power = powerOf(phasor);
      if (doubt < MOST_DOUBT * power)
        votes.push({ harmonic, hz, power, weight: harmonic ** 2 / (doubt / power + 1e-6) });
    }
    const heard = votes.filter(({ power }) => power > leastPower(observations)).sort((a, b) => b.weight - a.weight);
    const agreed = heard.filter(({ hz }) => Math.abs(hz - heard[0].hz) < AGREEMENT_HZ);
    const divisor = agreed.reduce((common, { harmonic }) => greatestDivisor(common, harmonic), 0);
    // A rectifier hums at twice the mains, but never as a lone sine.
    const isHum = divisor === 1 || (divisor === 2 && agreed.length > 1) || (this.lines.length > 0 && divisor > 0);
    if (!isHum) return null;
    return agreed.reduce((sum, v) => sum + v.weight * v.hz, 0) / agreed.reduce((sum, v) => sum + v.weight, 0);
  }
}

/** The leakage and rounding errors of a steady tone make steady lines too, but only faint ones. */
function leastPower(observations: Observation[]): number {
  return 1e-5 * Math.max(...observations[observations.length - 1].lines.map(powerOf));
}

/** One harmonic's phasors, each carried forward to the latest time as if the mains ran at `hz`. */
function stilled(observations: Observation[], harmonic: number, hz: number): Phasor[] {
  const now = observations[observations.length - 1].seconds;
  return observations.map(({ seconds, lines }) =>
    rotate(lines[harmonic - 1], 2 * Math.PI * harmonic * hz * (now - seconds)),
  );
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}
