// Strings, hum and noise with known pitch, for the tuner's tests and its benchmark.

export type Signal = (samples: Float64Array, rate: number) => void;

export function record(seconds: number, rate: number, ...signals: Signal[]): Float64Array {
  const samples = new Float64Array(Math.round(seconds * rate));
  for (const signal of signals) signal(samples, rate);
  return samples;
}

export interface StringOptions {
  level?: number;
  at?: number;
  mutedAt?: number;
  stiffness?: number;
  partials?: number;
  amplitude?: (harmonic: number) => number;
  /** Nepers a second. */
  decay?: (harmonic: number) => number;
  /** The peg, by seconds since the pluck. */
  cents?: (seconds: number) => number;
}

/** A stiff string with a weak fundamental, which is at `hz`. */
export function string(hz: number, options: StringOptions = {}): Signal {
  const { level = 0.3, at = 0, mutedAt = 1e9, stiffness = 1e-4, partials = 8, cents } = options;
  const { amplitude = (h) => (h === 1 ? 0.25 : 1 / h), decay = (h) => 1 + h / 2 } = options;
  return (samples, rate) => {
    for (let h = 1; h <= partials; h++) {
      const partialHz = hz * h * Math.sqrt((1 + stiffness * h * h) / (1 + stiffness));
      if (partialHz > 0.49 * rate) break;
      const [ringing, muted] = [Math.exp(-decay(h) / rate), Math.exp(-150 / rate)];
      let [phase, envelope] = [h * h + hz, level * amplitude(h)];
      for (let n = Math.round(at * rate); n < samples.length && envelope > 1e-12; n++) {
        samples[n] += envelope * Math.sin(phase);
        phase += (2 * Math.PI * partialHz * (cents ? 2 ** (cents(n / rate - at) / 1200) : 1)) / rate;
        envelope *= n < mutedAt * rate ? ringing : muted;
      }
    }
  };
}

export function sine(hz: number, level = 0.3, options: StringOptions = {}): Signal {
  return string(hz, { level, partials: 1, amplitude: () => 1, decay: () => 0, ...options });
}

/** Amplitudes by harmonic, from the first. */
export const HUM_SHAPES: Record<string, number[]> = {
  pure: [1],
  transformer: [1, 0.5, 0.35, 0.1, 0.15],
  odd: [0.4, 0, 1, 0, 0.5, 0, 0.3],
  rectifier: [0, 1, 0, 0.4, 0, 0.2, 0, 0.1],
  buzz: Array.from({ length: 30 }, (_, below) => (below + 1) ** -0.7),
};

/** It wanders by a cent or so, as a grid does. */
export function hum(hz: number, level: number, shape = HUM_SHAPES.transformer, options: StringOptions = {}): Signal {
  const cents = (seconds: number) => 0.7 * Math.sin(0.6 * seconds);
  const amplitude = (h: number) => shape[h - 1];
  return string(hz, { level, stiffness: 0, partials: shape.length, amplitude, decay: () => 0, cents, ...options });
}

/** White at the given RMS, or darker for each one-pole lowpass in `cutoffsHz`. */
export function noise(rms: number, seed = 1, cutoffsHz: number[] = []): Signal {
  return (samples, rate) => {
    let state = (seed * 48271) % 2147483647;
    const values = samples.map(() => {
      state = (state * 48271) % 2147483647;
      return state / 2 ** 30 - 1;
    });
    for (const hz of cutoffsHz) {
      const step = 1 - Math.exp((-2 * Math.PI * hz) / rate);
      for (let n = 0, y = 0; n < values.length; n++) values[n] = y += step * (values[n] - y);
    }
    const gain = rms / Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);
    for (let n = 0; n < values.length; n++) samples[n] += gain * values[n];
  };
}
