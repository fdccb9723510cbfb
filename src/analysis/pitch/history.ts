// The last moments of the input, brought down to about 11 kHz, so that the work is the same at any sample rate.

const LOWEST_WORKING_RATE = 11_025;
/** The filter is flat to here. Whatever it lets fold back lands above. */
export const PASSBAND_HZ: number = 4450;
const DC_CUTOFF_HZ = 8;

export class History {
  readonly rate: number;
  /** Samples taken in so far, at `rate`. */
  count: number = 0;
  private readonly factor: number;
  private readonly taps: Float64Array;
  /** Each ring holds two copies of itself, so that its whole past is one run of memory. */
  private readonly inputRing: Float64Array;
  private readonly ring: Float64Array;
  private readonly dcStep: number;
  private inputPosition = 0;
  private untilNext = 1;
  private dc = 0;

  constructor(inputRate: number, seconds: number) {
    this.factor = Math.max(1, Math.floor(inputRate / LOWEST_WORKING_RATE));
    this.rate = inputRate / this.factor;
    this.taps = this.factor === 1 ? Float64Array.of(1) : lowpass(inputRate, this.rate);
    this.inputRing = new Float64Array(2 * this.taps.length);
    this.ring = new Float64Array(2 * Math.ceil(seconds * this.rate));
    this.dcStep = (2 * Math.PI * DC_CUTOFF_HZ) / this.rate;
  }

  /** Oldest first. Valid until the next `add`. */
  get samples(): Float64Array {
    const length = this.ring.length / 2;
    return this.ring.subarray(this.count % length, (this.count % length) + length);
  }

  add(sample: number): void {
    const { taps, inputRing, ring } = this;
    inputRing[this.inputPosition] = inputRing[this.inputPosition + taps.length] = sample;
    if (++this.inputPosition === taps.length) this.inputPosition = 0;
    if (--this.untilNext > 0) return;
    this.untilNext = this.factor;
    let sum = 0;
    for (let n = 0, at = this.inputPosition; n < taps.length; n++) sum += taps[n] * inputRing[at + n];
    // The tiny offset keeps the blocker out of denormal numbers in silence.
    this.dc += this.dcStep * (sum - this.dc) + 1e-30;
    const position = this.count++ % (ring.length / 2);
    ring[position] = ring[position + ring.length / 2] = sum - this.dc;
  }
}

/** A Blackman-windowed sinc that cuts at half the output rate. */
function lowpass(inputRate: number, outputRate: number): Float64Array {
  const half = Math.ceil((2.75 * inputRate) / (outputRate - 2 * PASSBAND_HZ));
  const cutoff = outputRate / inputRate;
  return Float64Array.from({ length: 2 * half - 1 }, (_, index) => {
    const n = index - half + 1;
    const window = 0.42 + 0.5 * Math.cos((Math.PI * n) / half) + 0.08 * Math.cos((2 * Math.PI * n) / half);
    return window * (n === 0 ? cutoff : Math.sin(Math.PI * cutoff * n) / (Math.PI * n));
  });
}
