const RING_FRAMES = 1 << 17;
const MASK = RING_FRAMES - 1;
const TAPS = 16;
const PHASES = 128;
const SILENCE = 1e-5;

/** How many frames past a position must have arrived before it can be read. */
export const LOOKAHEAD_FRAMES = TAPS / 2 + 1;

/** Blackman-windowed sincs, one row for each fraction of a frame. A cubic would make the treble flutter as it drifts. */
const KERNELS = Float32Array.from({ length: (PHASES + 1) * TAPS }, (_, index) => {
  const x = (index % TAPS) - (TAPS / 2 - 1) - Math.floor(index / TAPS) / PHASES;
  const angle = (2 * Math.PI * x) / TAPS;
  const window = 0.42 + 0.5 * Math.cos(angle) + 0.08 * Math.cos(2 * angle);
  return x === 0 ? 1 : (window * Math.sin(Math.PI * x)) / (Math.PI * x);
});

/** The latest stereo frames of a stream, readable between frames. Positions count from the stream's start. */
export class StreamRing {
  readonly capacityFrames = RING_FRAMES;
  readonly #channels = [new Float32Array(RING_FRAMES), new Float32Array(RING_FRAMES)];
  written = 0;
  /** The position of the last frame that was not silent. */
  lastSound = -Infinity;

  write(interleaved: Float32Array): void {
    const [left, right] = this.#channels;
    for (let i = 0; i + 1 < interleaved.length; i += 2) {
      left[this.written & MASK] = interleaved[i];
      right[this.written & MASK] = interleaved[i + 1];
      if (Math.abs(interleaved[i]) + Math.abs(interleaved[i + 1]) > SILENCE) this.lastSound = this.written;
      this.written++;
    }
  }

  sample(channel: number, position: number): number {
    const samples = this.#channels[channel];
    const whole = Math.floor(position);
    const phase = (position - whole) * PHASES;
    const row = Math.floor(phase) * TAPS;
    const blend = phase % 1;
    let sum = 0;
    for (let tap = 0; tap < TAPS; tap++) {
      const weight = KERNELS[row + tap] + blend * (KERNELS[row + TAPS + tap] - KERNELS[row + tap]);
      sum += weight * samples[(whole + tap - (TAPS / 2 - 1)) & MASK];
    }
    return sum;
  }
}
