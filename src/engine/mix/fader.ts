// A level and a pan that move without a click.
import type { Bus } from './bus.ts';

export const dbToGain = (db: number): number => 10 ** (db / 20);

export class Fader {
  private readonly rampFrames: number;
  private left = 1;
  private right = 1;
  private leftStep = 0;
  private rightStep = 0;
  private framesLeft = 0;
  /** While nothing passes, a change needs no ramp. */
  private carrying = false;

  constructor(rampFrames: number) {
    this.rampFrames = rampFrames;
  }

  /** `pan` keeps the power constant, and leaves the centre as it is. */
  set(gain: number, pan: number): void {
    const angle = (Math.PI / 4) * Math.min(Math.max(pan, -1), 1);
    const left = gain * (Math.cos(angle) - Math.sin(angle));
    const right = gain * (Math.cos(angle) + Math.sin(angle));
    if (left === this.left && right === this.right) return;
    this.leftStep = (left - (this.left - this.leftStep * this.framesLeft)) / this.rampFrames;
    this.rightStep = (right - (this.right - this.rightStep * this.framesLeft)) / this.rampFrames;
    this.framesLeft = this.carrying ? this.rampFrames : 0;
    this.left = left;
    this.right = right;
  }

  apply(bus: Bus, frames: number): void {
    const { left, right, leftStep, rightStep, framesLeft } = this;
    this.carrying = bus.live;
    this.framesLeft = bus.live ? Math.max(0, framesLeft - frames) : 0;
    if (!bus.live || (framesLeft === 0 && left === 1 && right === 1)) return;
    for (let i = 0; i < frames; i++) {
      const behind = Math.max(framesLeft - 1 - i, 0);
      bus.left[i] *= left - leftStep * behind;
      bus.right[i] *= right - rightStep * behind;
    }
  }
}
