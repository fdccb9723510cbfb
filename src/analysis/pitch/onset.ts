// Hears a pluck as sound where there was none just before, so a soft string counts even under a louder one.
import { Spectrum } from './spectrum.ts';

export const ONSET_WINDOW_SECONDS: number = 0.046;
/** Enough frames to span the swings that a low note or a beat makes in so short a window. */
const REMEMBERED_FRAMES = 8;
const POWER_RISE = 2.25;
const NEW_POWER_SHARE = 0.12;
const NEW_AMPLITUDE_SHARE = 0.12;
/** A pluck that follows the scrape of the finger is a second onset, if it is this much stronger. */
const SECOND_ONSET_RISE = 10;

export class OnsetDetector {
  private readonly rate: number;
  private readonly past: Float32Array[] = [];
  private risingFrames = 0;
  private previousPower = 0;

  constructor(rate: number) {
    this.rate = rate;
  }

  /** Call once a frame. True if a sound began at the end of `samples`. */
  hears(samples: Float64Array): boolean {
    const length = Math.round(ONSET_WINDOW_SECONDS * this.rate);
    const { power } = new Spectrum(samples, this.rate, samples.length - length, length);
    let [totalPower, newPower, totalAmplitude, newAmplitude] = [0, 0, 0, 0];
    for (let k = 2; k < power.length - 2; k += 2) {
      let before = 0;
      // The newest past frame overlaps this one too much to count as before.
      for (let age = 1; age < this.past.length; age++) {
        before = Math.max(before, this.past[age][k - 1], this.past[age][k + 1]);
      }
      const amplitude = Math.sqrt(power[k]);
      totalPower += power[k];
      totalAmplitude += amplitude;
      if (power[k] <= POWER_RISE * before) continue;
      newPower += power[k] - POWER_RISE * before;
      newAmplitude += amplitude - Math.sqrt(POWER_RISE * before);
    }
    if (this.past.unshift(power) > REMEMBERED_FRAMES) this.past.pop();
    const rising = newPower > NEW_POWER_SHARE * totalPower || newAmplitude > NEW_AMPLITUDE_SHARE * totalAmplitude;
    this.risingFrames = rising ? this.risingFrames + 1 : 0;
    const leaps = this.risingFrames > 2 && totalPower > SECOND_ONSET_RISE * this.previousPower;
    this.previousPower = totalPower;
    return this.risingFrames === 1 || leaps;
  }
}
