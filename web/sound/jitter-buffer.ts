// Plays a stream that arrives unevenly, on a clock that is not the sound card's.
// It keeps just enough in hand to cover the worst recent lateness, and holds that level by playing a hair faster
// or slower. In silence, or when far behind, it jumps instead.
import { clamp } from '../numbers.ts';
import { LOOKAHEAD_FRAMES, StreamRing } from './stream-ring.ts';

const WINDOW_SECONDS = 0.25;
/** Lateness is remembered for this many windows. */
const MEMORY_WINDOWS = 48;
const MARGIN_SECONDS = 0.001;
const FIRST_TARGET_SECONDS = 0.012;
/** After a dropout, the extra caution halves in this time. */
const CAUTION_SECONDS = 30;
/** And in this time if nothing has sounded lately: a page that is still loading says little about the network. */
const IDLE_CAUTION_SECONDS = 2;
const MAX_TARGET_SECONDS = 0.4;
const JUMP_SECONDS = 0.04;
const DRIFT_SECONDS = 15;
const MAX_DRIFT = 0.002;
const CORRECTION_PER_SECOND = 0.2;
/** 1.7 cents. */
const MAX_CORRECTION = 0.001;
const DECLICK_SECONDS = 0.002;

export interface JitterReport {
  bufferedSeconds: number;
  dropouts: number;
  /** How much faster the sender's clock runs, as a fraction. */
  drift: number;
}

export class JitterBuffer {
  readonly report: JitterReport = { bufferedSeconds: 0, dropouts: 0, drift: 0 };
  readonly #ring = new StreamRing();
  readonly #sourceRate: number;
  readonly #outputRate: number;
  /** For each recent window, how far the level fell below its mean, in seconds. */
  readonly #dips = new Float64Array(MEMORY_WINDOWS);
  readonly #window = { count: 0, frames: 0, levelSum: 0, lowest: Infinity, highest: 0, fall: 0 };
  /** A break in the output is bridged by an offset that starts at the size of the step and dies away. */
  readonly #bridge = [0, 0];
  readonly #lastOutput = [0, 0];
  #targetSeconds = FIRST_TARGET_SECONDS;
  #leastTargetSeconds = FIRST_TARGET_SECONDS;
  #cautionSeconds = CAUTION_SECONDS;
  #marginSeconds = MARGIN_SECONDS;
  /** The next window's mean level if both clocks agreed; NaN after a break. */
  #expectedLevel = Number.NaN;
  #position = 0;
  #speed = 1;
  #playing = false;
  #broken = false;

  constructor(sourceRate: number, outputRate: number) {
    this.#sourceRate = sourceRate;
    this.#outputRate = outputRate;
  }

  write(interleaved: Float32Array): void {
    this.#ring.write(interleaved);
    // As two clocks slide past each other, the level can fall by a whole packet with no warning.
    this.#marginSeconds = MARGIN_SECONDS + interleaved.length / 2 / this.#sourceRate;
  }

  read(outputs: Float32Array[]): void {
    const frames = outputs[0].length;
    const step = (this.#speed * this.#sourceRate) / this.#outputRate;
    const spareFrames = this.#ring.written - this.#position - frames * step - LOOKAHEAD_FRAMES;
    let level = spareFrames / this.#sourceRate;

    if (this.#playing && level < 0) this.#starve();
    else if (this.#playing ? spareFrames > this.#ring.capacityFrames / 2 : level >= this.#targetSeconds) {
      this.#restart(level);
      level = this.#targetSeconds;
    }
    for (let channel = 0; channel < 2; channel++) this.#render(channel, outputs[channel], step);
    this.#broken = false;
    if (!this.#playing) return;
    this.#position += frames * step;
    this.#observe(level, frames);
  }

  #render(channel: number, output: Float32Array, step: number): void {
    const decay = Math.exp(-1 / (DECLICK_SECONDS * this.#outputRate));
    let bridge = this.#bridge[channel];
    for (let i = 0; i < output.length; i++) {
      const sample = this.#playing ? this.#ring.sample(channel, this.#position + i * step) : 0;
      if (i === 0 && this.#broken) bridge = this.#lastOutput[channel] - sample;
      bridge *= decay;
      output[i] = sample + bridge;
    }
    this.#bridge[channel] = Math.abs(bridge) < 1e-9 ? 0 : bridge;
    this.#lastOutput[channel] = output[output.length - 1];
  }

  /** Grows by a step rather than by the whole gap, so one long stall does not leave the keys sluggish. */
  #starve(): void {
    this.report.dropouts++;
    this.#playing = false;
    this.#broken = true;
    this.#targetSeconds = Math.min(this.#targetSeconds * 1.5 + this.#marginSeconds, MAX_TARGET_SECONDS);
    this.#leastTargetSeconds = this.#targetSeconds;
    const idle = this.#ring.lastSound < this.#position - CAUTION_SECONDS * this.#sourceRate;
    this.#cautionSeconds = idle ? IDLE_CAUTION_SECONDS : CAUTION_SECONDS;
  }

  #restart(level: number): void {
    this.#jump(level - this.#targetSeconds);
    this.#playing = true;
    this.#expectedLevel = Number.NaN;
    this.#clearWindow();
  }

  #jump(seconds: number): void {
    this.#position += seconds * this.#sourceRate;
    this.#broken = true;
  }

  #remember(dipSeconds: number): void {
    this.#dips.copyWithin(0, 1);
    this.#dips[MEMORY_WINDOWS - 1] = dipSeconds;
    this.#leastTargetSeconds *= 2 ** (-WINDOW_SECONDS / this.#cautionSeconds);
    this.#targetSeconds = clamp(
      Math.max(...this.#dips) + this.#marginSeconds,
      this.#leastTargetSeconds,
      MAX_TARGET_SECONDS,
    );
  }

  #clearWindow(): void {
    Object.assign(this.#window, { count: 0, frames: 0, levelSum: 0, lowest: Infinity, highest: 0, fall: 0 });
  }

  #observe(level: number, frames: number): void {
    const window = this.#window;
    window.count++;
    window.frames += frames;
    window.levelSum += level;
    window.lowest = Math.min(window.lowest, level);
    window.highest = Math.max(window.highest, level);
    window.fall = Math.max(window.fall, window.highest - level);
    if (window.frames < WINDOW_SECONDS * this.#outputRate) return;
    const mean = window.levelSum / window.count;
    // When the browser's own output stalls, the level only rises, and more in hand would not have helped.
    this.#remember(Math.min(mean - window.lowest, window.fall));
    this.#steer(mean);
    this.#clearWindow();
  }

  #steer(meanLevel: number): void {
    const { report } = this;
    report.bufferedSeconds = meanLevel;
    // Drift is measured apart from the level's error, so that working off a backlog cannot wind it up.
    const surprise = meanLevel - this.#expectedLevel;
    if (Math.abs(surprise) < JUMP_SECONDS) {
      report.drift = clamp(
        report.drift + (surprise - report.drift * WINDOW_SECONDS) / DRIFT_SECONDS,
        -MAX_DRIFT,
        MAX_DRIFT,
      );
    }

    const excess = meanLevel - this.#targetSeconds;
    const silent = this.#ring.lastSound < this.#position - Math.abs(excess) * this.#sourceRate;
    const jumps = silent || excess > JUMP_SECONDS;
    if (jumps) this.#jump(excess);
    const correction = jumps ? 0 : clamp(excess * CORRECTION_PER_SECOND, -MAX_CORRECTION, MAX_CORRECTION);
    this.#speed = 1 + report.drift + correction;
    this.#expectedLevel = (jumps ? this.#targetSeconds : meanLevel) - (this.#speed - 1) * WINDOW_SECONDS;
  }
}
