// Hands the audio input to the engine a block at a time, keeping the delay between the two devices short.
import type { SampleRing } from './sample-ring.ts';

/** The backlog is judged by its lowest point over this many blocks, since input arrives in bursts. */
const WINDOW_BLOCKS = 256;

export class InputFeed {
  readonly left: Float32Array;
  readonly right: Float32Array;
  readonly #stereo: Float32Array;
  readonly #ring: SampleRing;
  #blocks = 0;
  #leastSpareFrames = 0;
  #flowing = false;

  constructor(ring: SampleRing, frames: number) {
    this.#ring = ring;
    this.left = new Float32Array(frames);
    this.right = new Float32Array(frames);
    this.#stereo = new Float32Array(2 * frames);
  }

  /** Fills `left` and `right`, with silence if the input is behind. Each such wait lengthens the backlog. */
  advance(): void {
    const frames = this.left.length;
    const spareFrames = this.#ring.unreadFrames - frames;
    if (this.#blocks === 0 || spareFrames < this.#leastSpareFrames) this.#leastSpareFrames = spareFrames;
    if (spareFrames >= 0) this.#ring.read(this.#stereo);
    else this.#stereo.fill(0);
    if (spareFrames >= 0 || this.#flowing) this.#split();
    this.#flowing = spareFrames >= 0;
    if (++this.#blocks < WINDOW_BLOCKS) return;
    this.#blocks = 0;
    if (this.#leastSpareFrames > 2 * frames) this.#ring.skip(this.#leastSpareFrames - frames);
  }

  #split(): void {
    for (let i = 0; i < this.left.length; i++) {
      this.left[i] = this.#stereo[2 * i];
      this.right[i] = this.#stereo[2 * i + 1];
    }
  }
}
