// A Hann-windowed spectrum, with the noise floor under it and the peaks that stand on that floor.
import FFT from 'fft.js';
import type { Samples } from './three-point.ts';

export interface Peak {
  hz: number;
  amplitude: number;
  /** Its power over the noise floor's. */
  prominence: number;
}

/** Low enough to fall between the partials of a bass note, which fill most of a short window's spectrum. */
const FLOOR_QUANTILE = 0.25;
/** In noise, bin powers are exponentially distributed, so that quantile is this much of their mean. */
const QUANTILE_OF_MEAN = -Math.log(1 - FLOOR_QUANTILE);
const FLOOR_BAND_BINS = 12;

interface Transform {
  fft: FFT;
  input: Float64Array;
  output: Float64Array;
}

const transforms = new Map<number, Transform>();

/** Shared, so `output` lasts only until the next use of that size. */
export function transformOfSize(size: number): Transform {
  let transform = transforms.get(size);
  if (!transform) {
    transform = { fft: new FFT(size), input: new Float64Array(size), output: new Float64Array(2 * size) };
    transforms.set(size, transform);
  }
  return transform;
}

/** Interleaved real and imaginary parts of the bins up to half of `size`, scaled so that a sine gives its amplitude. */
export function windowedTransform(samples: Samples, from: number, length: number, size: number): Float64Array {
  const { fft, input, output } = transformOfSize(size);
  const twiceCos = 2 * Math.cos((2 * Math.PI) / length);
  let cos = 1;
  let previous = twiceCos / 2;
  for (let n = 0; n < length; n++) {
    input[n] = (samples[from + n] * (2 - 2 * cos)) / length;
    const next = twiceCos * cos - previous;
    previous = cos;
    cos = next;
  }
  input.fill(0, length);
  fft.realTransform(output, input);
  return output;
}

export function nextPowerOfTwo(value: number): number {
  return 2 ** Math.ceil(Math.log2(value));
}

export class Spectrum {
  /** Squared amplitude. */
  readonly power: Float32Array;
  readonly binHz: number;
  /** One over the window's duration. A sine's main lobe spans twice this on each side. */
  readonly resolutionHz: number;
  private readonly bandFloors: number[] = [];

  constructor(samples: Samples, rate: number, from: number, length: number) {
    const size = nextPowerOfTwo(Math.max(length, Math.min(2 * length, 2048)));
    const bins = windowedTransform(samples, from, length, size);
    this.power = new Float32Array(size / 2);
    for (let k = 0; k < size / 2; k++) this.power[k] = bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1];
    this.binHz = rate / size;
    this.resolutionHz = rate / length;
  }

  amplitudeAt(hz: number): number {
    const k = Math.floor(hz / this.binHz);
    return Math.sqrt(Math.max(this.power[k] ?? 0, this.power[k + 1] ?? 0));
  }

  /** The mean power of the noise near `hz`. On a slope it takes the higher side, so that rumble makes no peaks. */
  floorAt(hz: number): number {
    const band = hz / (FLOOR_BAND_BINS * this.resolutionHz);
    const below = Math.max(0, Math.floor(band - 0.5));
    return Math.max(this.bandFloor(below), this.bandFloor(below + 1), 1e-24);
  }

  /** Every local maximum in a range that is no weaker than `leastAmplitude`, from low to high. */
  peaks(lowHz: number, highHz: number, leastAmplitude: number = 0): Peak[] {
    const { power } = this;
    const found: Peak[] = [];
    const leastPower = leastAmplitude ** 2;
    const last = Math.min(power.length - 2, Math.ceil(highHz / this.binHz));
    for (let k = Math.max(1, Math.floor(lowHz / this.binHz)); k <= last; k++) {
      if (power[k] <= leastPower || power[k] <= power[k - 1] || power[k] < power[k + 1]) continue;
      const before = Math.log(Math.max(power[k - 1] / power[k], 0.01));
      const after = Math.log(Math.max(power[k + 1] / power[k], 0.01));
      const offset = (0.5 * (before - after)) / (before + after);
      const top = power[k] * Math.exp(0.25 * (after - before) * offset);
      const hz = (k + offset) * this.binHz;
      if (hz >= lowHz && hz <= highHz)
        found.push({ hz, amplitude: Math.sqrt(top), prominence: top / this.floorAt(hz) });
    }
    return found;
  }

  strongestPeak(lowHz: number, highHz: number): Peak | undefined {
    return this.peaks(lowHz, highHz).sort((a, b) => b.amplitude - a.amplitude)[0];
  }

  private bandFloor(band: number): number {
    if (this.bandFloors[band] === undefined) {
      const width = Math.round((FLOOR_BAND_BINS * this.resolutionHz) / this.binHz);
      const from = Math.max(
        0,
        Math.min(Math.round((band * FLOOR_BAND_BINS * this.resolutionHz) / this.binHz), this.power.length - width),
      );
      const sorted = this.power.slice(from, from + width).sort();
      this.bandFloors[band] = sorted[Math.floor(FLOOR_QUANTILE * sorted.length)] / QUANTILE_OF_MEAN;
    }
    return this.bandFloors[band];
  }
}
