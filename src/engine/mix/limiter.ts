// Keeps the output within full scale. Sound that stays under the ceiling comes out delayed, and otherwise untouched.
import type { Bus } from './bus.ts';

const CEILING = 0.99;
const LOOKAHEAD_SECONDS = 0.0007;
// Half a cycle at 20 Hz, so that the gain does not follow the wave of a low note.
const HOLD_SECONDS = 0.025;
const RECOVERY_DB_PER_SECOND = 60;
// More than the gain recovers during the lookahead.
const MARGIN = 1.01;

/** Copies as much of the bus as fits `delay` frames later, and returns whether all of it is under the ceiling. */
function copyIfClear(
  { left: fromLeft, right: fromRight }: Bus,
  frames: number,
  delay: number,
  left: Float32Array,
  right: Float32Array,
  offset: number,
): boolean {
  for (let i = 0, to = (offset + delay) | 0; i < frames; i++, to = (to + 1) | 0) {
    const leftSample = fromLeft[i];
    const rightSample = fromRight[i];
    if (Math.abs(leftSample) > CEILING || Math.abs(rightSample) > CEILING) return false;
    if (i >= frames - delay) continue;
    left[to] = leftSample;
    right[to] = rightSample;
  }
  return true;
}

export class Limiter {
  readonly latencyFrames: number;
  private readonly holdFrames: number;
  private readonly recovery: number;
  private readonly lefts: Float64Array;
  private readonly rights: Float64Array;
  /** The reductions of the last frames, whose mean is applied, so that the gain is down by the time a peak comes out. */
  private readonly cuts: Float64Array;
  private cutSum = 0;
  private gain = 1;
  private holding = 0;
  private framesUntilClear = 0;
  private index = 0;

  constructor(rate: number) {
    this.latencyFrames = Math.max(1, Math.round(LOOKAHEAD_SECONDS * rate));
    this.holdFrames = Math.round(HOLD_SECONDS * rate);
    this.recovery = 10 ** (RECOVERY_DB_PER_SECOND / 20 / rate);
    this.lefts = new Float64Array(this.latencyFrames);
    this.rights = new Float64Array(this.latencyFrames);
    this.cuts = new Float64Array(this.latencyFrames);
  }

  process(bus: Bus, frames: number, left: Float32Array, right: Float32Array, offset: number): void {
    bus.open(frames);
    if (this.framesUntilClear === 0 && copyIfClear(bus, frames, this.latencyFrames, left, right, offset)) {
      this.exchange(bus, frames, left, right, offset);
    } else this.limit(bus, frames, left, right, offset);
  }

  /** What was waiting begins the output, and the block's end takes its place. */
  private exchange(bus: Bus, frames: number, left: Float32Array, right: Float32Array, offset: number): void {
    const { lefts, rights, latencyFrames } = this;
    const waiting = Math.min(frames, latencyFrames);
    let { index } = this;
    for (let i = 0, last = frames - waiting; i < waiting; i++, last++) {
      left[offset + i] = lefts[index];
      right[offset + i] = rights[index];
      lefts[index] = bus.left[last];
      rights[index] = bus.right[last];
      if (++index === latencyFrames) index = 0;
    }
    this.index = index;
  }

  private limit(bus: Bus, frames: number, left: Float32Array, right: Float32Array, offset: number): void {
    const { lefts, rights, cuts, latencyFrames } = this;
    let { index, gain, holding, cutSum, framesUntilClear } = this;
    for (let i = 0; i < frames; i++) {
      const applied = 1 - cutSum / latencyFrames;
      left[offset + i] = lefts[index] * applied;
      right[offset + i] = rights[index] * applied;
      lefts[index] = bus.left[i];
      rights[index] = bus.right[i];
      const peak = Math.max(Math.abs(lefts[index]), Math.abs(rights[index]));
      if (peak > CEILING && peak * gain * MARGIN > CEILING) {
        gain = Math.min(gain, CEILING / peak);
        holding = this.holdFrames;
      }
      if (gain < 1) {
        if (holding > 0) holding--;
        else gain = Math.min(1, gain * this.recovery);
        framesUntilClear = latencyFrames;
      }
      if (framesUntilClear > 0) {
        cutSum += 1 - gain - cuts[index];
        cuts[index] = 1 - gain;
        // Rounding would otherwise leave the sum a hair from 0 for good.
        if (--framesUntilClear === 0) cutSum = 0;
      }
      if (++index === latencyFrames) index = 0;
    }
    this.index = index;
    this.gain = gain;
    this.holding = holding;
    this.cutSum = cutSum;
    this.framesUntilClear = framesUntilClear;
  }
}
