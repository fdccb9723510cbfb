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
  /** What the filter still needs of the last block, and then the new one. */
  private readonly input: Float64Array;
  /** It holds two copies of itself, so that its whole past is one run of memory. */
  private readonly ring: Float64Array;
  private readonly dcStep: number;
  /** The sample of the coming block that gives the next output. */
  private next = 0;
  private dc = 0;

  constructor(inputRate: number, seconds: number, longestBlock: number) {
    this.factor = Math.max(1, Math.floor(inputRate / LOWEST_WORKING_RATE));
    this.rate = inputRate / this.factor;
    this.taps = this.factor === 1 ? Float64Array.of(1) : lowpass(inputRate, this.rate);
    this.input = new Float64Array(this.taps.length + longestBlock);
    this.ring = new Float64Array(2 * Math.ceil(seconds * this.rate));
    this.dcStep = (2 * Math.PI * DC_CUTOFF_HZ) / this.rate;
  }

  /** Oldest first. Valid until the next `add`. */
  get samples(): Float64Array {
    const length = this.ring.length / 2;
    return this.ring.subarray(this.count % length, (this.count % length) + length);
  }

  /** At most `longestBlock` samples at once. */
  add(block: Float64Array): void {
    const { taps, input, ring } = this;
    const length = ring.length / 2;
    const middle = taps.length >> 1;
    input.set(block, taps.length - 1);
    let { next, dc } = this;
    for (; next < block.length; next += this.factor) {
      // The filter is symmetric, which halves the multiplications.
      let sum = taps[middle] * input[next + middle];
      for (let n = 0, last = next + 2 * middle; n < middle; n++) sum += taps[n] * (input[next + n] + input[last - n]);
      // The tiny offset keeps the blocker out of denormal numbers in silence.
      dc += this.dcStep * (sum - dc) + 1e-30;
      const position = this.count++ % length;
      ring[position] = ring[position + length] = sum - dc;
    }
    input.copyWithin(0, block.length, block.length + taps.length - 1);
    this.next = next - block.length;
    this.dc = dc;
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
