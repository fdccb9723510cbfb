// Measures sound, in cents, decibels and seconds.
type Samples = ArrayLike<number>;

export const dB = (ratio: number): number => 20 * Math.log10(ratio);
export const cents = (hz: number, referenceHz: number): number => 1200 * Math.log2(hz / referenceHz);

export function peak(samples: Samples): number {
  let most = 0;
  for (let n = 0; n < samples.length; n++) most = Math.max(most, Math.abs(samples[n]));
  return most;
}

export function rms(samples: Samples): number {
  let sum = 0;
  for (let n = 0; n < samples.length; n++) sum += samples[n] ** 2;
  return Math.sqrt(sum / samples.length);
}

/** The largest difference, in dB relative to the peak of `expected`. */
export function errorDb(actual: Samples, expected: Samples): number {
  return dB(peak(Array.from(expected, (sample, n) => actual[n] - sample)) / (peak(expected) || 1));
}

/** The amplitude and phase of one frequency, through a window whose side lobes are under -90 dB. */
export function component(samples: Samples, hz: number, rate = 48_000): { level: number; phase: number } {
  let [real, imaginary, weight] = [0, 0, 0];
  for (let n = 0; n < samples.length; n++) {
    const turn = (2 * Math.PI * (n + 0.5)) / samples.length;
    const window = 0.355768 - 0.487396 * Math.cos(turn) + 0.144232 * Math.cos(2 * turn) - 0.012604 * Math.cos(3 * turn);
    real += window * samples[n] * Math.cos((2 * Math.PI * hz * n) / rate);
    imaginary -= window * samples[n] * Math.sin((2 * Math.PI * hz * n) / rate);
    weight += window;
  }
  return { level: (2 * Math.hypot(real, imaginary)) / weight, phase: Math.atan2(imaginary, real) };
}

export const level = (samples: Samples, hz: number, rate = 48_000): number => component(samples, hz, rate).level;

/** The frequency of the partial near `nearHz`, from how its phase advances over ever longer steps. */
export function pitch(samples: Float32Array | Float64Array, nearHz: number, rate = 48_000): number {
  let hz = nearHz;
  for (let step = Math.ceil(rate / nearHz); step <= samples.length / 2; step *= 4) {
    const length = Math.min(samples.length - step, 16 * step);
    const [early, late] = [0, step].map((from) => component(samples.subarray(from, from + length), hz, rate).phase);
    const turns = (late - early) / (2 * Math.PI) - (hz * step) / rate;
    hz += ((turns - Math.round(turns)) * rate) / step;
  }
  return hz;
}

/** The sharpest corner in a smooth sound, in dB relative to its peak: a step of full size is +6. */
export function clickDb(samples: Samples): number {
  let most = 0;
  for (let n = 3; n < samples.length; n++) {
    most = Math.max(most, Math.abs(samples[n] - 3 * (samples[n - 1] - samples[n - 2]) - samples[n - 3]));
  }
  return dB(most / peak(samples));
}
