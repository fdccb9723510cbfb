// Sample rate conversion by a Kaiser-windowed sinc. Each output is worked out from the source alone, with no state
// and no delay, so the result can be read in any order.
import type { AudioSource } from './source.ts';

/** On each side. With the window below, the band is flat to 91% of the lower Nyquist rate, and 120 dB down at it. */
const ZERO_CROSSINGS = 88;
const KAISER_BETA = 12.6;
const CUTOFF = 0.955;
/** Coefficients in the table. Common rates need fewer, and get a row for every phase that occurs. */
const TABLE_LIMIT = 2 ** 19;
/** Source frames read at a time. */
const SPAN_FRAMES = 2 ** 15;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > 1e-17 * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Row `p` holds the taps for an output `p / phases` of a frame after source frame `taps / 2 - 1`. */
function filterTable(bandwidth: number, taps: number, phases: number): Float64Array {
  const table = new Float64Array((phases + 1) * taps);
  const gain = bandwidth / besselI0(KAISER_BETA);
  for (let i = 0; i < table.length; i++) {
    const crossings = bandwidth * ((i % taps) - (taps / 2 - 1) - Math.floor(i / taps) / phases);
    const inside = 1 - (crossings / ZERO_CROSSINGS) ** 2;
    const sinc = crossings === 0 ? 1 : Math.sin(Math.PI * crossings) / (Math.PI * crossings);
    if (inside > 0) table[i] = gain * sinc * besselI0(KAISER_BETA * Math.sqrt(inside));
  }
  return table;
}

/** `count` is even. */
function dot(a: Float64Array, fromA: number, b: Float64Array, fromB: number, count: number): number {
  let even = 0;
  let odd = 0;
  for (let i = 0; i < count; i += 2) {
    even += a[fromA + i] * b[fromB + i];
    odd += a[fromA + i + 1] * b[fromB + i + 1];
  }
  return even + odd;
}

class Resampled implements AudioSource {
  readonly rate: number;
  readonly channels: number;
  readonly frames: number;
  private readonly source: AudioSource;
  private readonly taps: number;
  private readonly phases: number;
  private readonly table: Float64Array;
  private readonly span: Float64Array[];

  constructor(source: AudioSource, rate: number) {
    this.source = source;
    this.rate = rate;
    this.channels = source.channels;
    this.frames = Math.ceil((source.frames * rate) / source.rate);
    const bandwidth = CUTOFF * Math.min(1, rate / source.rate);
    this.taps = 2 * Math.ceil(ZERO_CROSSINGS / bandwidth);
    this.phases = Math.min(rate / greatestCommonDivisor(rate, source.rate), Math.ceil(TABLE_LIMIT / this.taps));
    this.table = filterTable(bandwidth, this.taps, this.phases);
    this.span = Array.from({ length: source.channels }, () => new Float64Array(SPAN_FRAMES + this.taps));
  }

  read(fromFrame: number, into: Float64Array[]): void {
    for (const channel of into) channel.fill(0);
    const end = Math.min(fromFrame + into[0].length, this.frames);
    const framesPerSpan = Math.max(1, Math.floor((SPAN_FRAMES * this.rate) / this.source.rate));
    for (let first = Math.max(fromFrame, 0); first < end; first += framesPerSpan) {
      const count = Math.min(framesPerSpan, end - first);
      const parts = into.map((channel) => channel.subarray(first - fromFrame, first - fromFrame + count));
      this.convert(first, parts);
    }
  }

  private convert(firstFrame: number, into: Float64Array[]): void {
    const { rate, taps, phases, table } = this;
    const sourceRate = this.source.rate;
    const start = Math.floor((firstFrame * sourceRate) / rate);
    const last = Math.floor(((firstFrame + into[0].length - 1) * sourceRate) / rate);
    const span = this.span.map((channel) => channel.subarray(0, last - start + taps));
    this.source.read(start - (taps / 2 - 1), span);
    for (let channel = 0; channel < Math.min(into.length, this.channels); channel++) {
      const samples = span[channel];
      const output = into[channel];
      for (let i = 0; i < output.length; i++) {
        // Whole numbers keep the position exact however long the file is.
        const position = (firstFrame + i) * sourceRate - start * rate;
        const frame = Math.floor(position / rate);
        const phase = ((position - frame * rate) * phases) / rate;
        const row = Math.floor(phase);
        const value = dot(table, row * taps, samples, frame, taps);
        const next = phase === row ? value : dot(table, (row + 1) * taps, samples, frame, taps);
        output[i] = value + (phase - row) * (next - value);
      }
    }
  }
}

/** `source` as it would be at `rate`. Both rates are whole numbers. */
export function resampled(source: AudioSource, rate: number): AudioSource {
  return rate === source.rate ? source : new Resampled(source, rate);
}
