// Subtracts mains hum. A notch would also bend a string's partial beside it, and G1, D3, G3 and B3 all lie within
// 4 Hz of a harmonic of 50 Hz. So the hum is learned, carried on under the note, and taken away as a waveform.
import { type History, PASSBAND_HZ } from './history.ts';
import { MAINS_TOLERANCE, Mains, type Observation } from './mains.ts';
import { nextPowerOfTwo, type Peak, transformOfSize, windowedTransform } from './spectrum.ts';
import { powerOf, rotate } from './steady-line.ts';

const NOMINAL_HZ = [50, 60];
/** A whole number of cycles of both, so that no harmonic leaks into another. */
const WINDOW_SECONDS = 0.2;
const STEP_SECONDS = 0.04;
const FEWEST_OBSERVATIONS = 6;
const MOST_OBSERVATIONS = 24;
const OBSERVATIONS_PER_LESSON = 3;
const CYCLE_POINTS = 2048;

/** How long after an onset any hum has been recognised. */
export const HUM_VERDICT_SECONDS: number = 0.56;

/** Which harmonic of 50 or 60 Hz a frequency could be, give or take `slackHz`; the lowest, or null for none. */
export function mainsHarmonic(hz: number, slackHz: number): number | null {
  for (const nominalHz of NOMINAL_HZ.toReversed()) {
    const harmonic = Math.round(hz / nominalHz);
    if (harmonic > 0 && Math.abs(hz - harmonic * nominalHz) < MAINS_TOLERANCE * hz + slackHz) return harmonic;
  }
  return null;
}

export class HumCanceller {
  private readonly history: History;
  private readonly grids = NOMINAL_HZ.map((hz) => ({ mains: new Mains(hz), observations: [] as Observation[] }));
  private readonly cycle = new Float64Array(CYCLE_POINTS + 1);
  private readonly cleaned: Float64Array;
  private hum: Mains | null = null;
  private nextObservation = 0;
  private observed = 0;

  constructor(history: History) {
    this.history = history;
    this.cleaned = new Float64Array(history.samples.length);
    this.restart();
  }

  /** Of all its harmonics together; 0 if there is no hum. */
  get amplitude(): number {
    return Math.sqrt(this.hum?.power ?? 0);
  }

  /** After an onset, only what follows it is evidence. What was learned before stays. */
  restart(): void {
    for (const grid of this.grids) grid.observations = [];
    this.observed = 0;
    this.nextObservation = this.history.count + Math.round(WINDOW_SECONDS * this.history.rate);
  }

  /** Call once a frame. The partials of `playingHz` are never taken for hum. */
  listen(playingHz: number | null): void {
    const { count, rate } = this.history;
    if (count < this.nextObservation) return;
    this.observe(count - this.nextObservation);
    this.nextObservation += Math.round(STEP_SECONDS * rate);
    if (++this.observed < FEWEST_OBSERVATIONS || this.observed % OBSERVATIONS_PER_LESSON !== 0) return;
    for (const { mains, observations } of this.grids) mains.learn(observations, playingHz);
    const [strongest] = this.grids.map(({ mains }) => mains).sort((a, b) => b.power - a.power);
    this.hum = strongest.power > 0 ? strongest : null;
    if (this.hum) this.drawCycle(this.hum);
  }

  /** The history without the hum. Valid until the next call. */
  clean(): Float64Array {
    const { samples, count, rate } = this.history;
    if (!this.hum) return samples;
    const { cycle, cleaned } = this;
    const cycles = ((count - samples.length) / rate - this.hum.seconds) * this.hum.hz;
    const step = (CYCLE_POINTS * this.hum.hz) / rate;
    let position = CYCLE_POINTS * (cycles - Math.floor(cycles));
    for (let n = 0; n < samples.length; n++, position += step) {
      if (position >= CYCLE_POINTS) position -= CYCLE_POINTS;
      const point = position | 0;
      cleaned[n] = samples[n] - cycle[point] - (position - point) * (cycle[point + 1] - cycle[point]);
    }
    return cleaned;
  }

  /** Whether a peak may be what subtraction left of the hum, as it does when the mains wanders. */
  isResidue({ hz, amplitude }: Peak, resolutionHz: number): boolean {
    if (!this.hum) return false;
    if (amplitude < 0.01 * this.amplitude) return true;
    const harmonic = Math.round(hz / this.hum.hz);
    const awayHz = Math.abs(hz - harmonic * this.hum.hz);
    const line = this.hum.lines[harmonic - 1];
    if (line && awayHz < 2 * resolutionHz && amplitude ** 2 < 0.04 * powerOf(line)) return true;
    return awayHz < 0.25 * resolutionHz + hz / 1000 && amplitude < 0.25 * this.amplitude;
  }

  private observe(samplesAgo: number): void {
    const { samples, count, rate } = this.history;
    const length = Math.round(WINDOW_SECONDS * rate);
    const size = nextPowerOfTwo(length);
    const bins = windowedTransform(samples, samples.length - samplesAgo - length, length, size);
    const seconds = (count - samplesAgo - length / 2) / rate;
    this.grids.forEach(({ mains, observations }, index) => {
      const harmonics = Math.floor(Math.min(PASSBAND_HZ, 0.48 * rate) / NOMINAL_HZ[index]);
      const lines = Array.from({ length: harmonics }, (_, below) => {
        const exactBin = ((below + 1) * mains.hz * size) / rate;
        const k = Math.round(exactBin);
        const gain = hannGain(((exactBin - k) * length) / size);
        // Measured at the window's centre, the phase does not depend on how far off the bin the line is.
        return rotate({ re: bins[2 * k] / gain, im: bins[2 * k + 1] / gain }, (Math.PI * k * length) / size);
      });
      if (observations.push({ seconds, lines }) > MOST_OBSERVATIONS) observations.shift();
    });
  }

  private drawCycle({ lines }: Mains): void {
    const { fft, output } = transformOfSize(CYCLE_POINTS);
    const bins = new Float64Array(2 * CYCLE_POINTS);
    for (const [below, { re, im }] of lines.entries()) bins.set([re, im], 2 * (below + 1));
    fft.inverseTransform(output, bins);
    for (let n = 0; n <= CYCLE_POINTS; n++) this.cycle[n] = CYCLE_POINTS * output[2 * (n % CYCLE_POINTS)];
  }
}

function hannGain(binsOff: number): number {
  return binsOff === 0 ? 1 : Math.sin(Math.PI * binsOff) / (Math.PI * binsOff * (1 - binsOff ** 2));
}
