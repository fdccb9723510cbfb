// Feeds effects, and works out what their transfer functions say they should give.
import { Dice } from '../support/dice.ts';
import { component, dB, rms } from '../support/measure.ts';
import { inputOf, RATE, run } from '../support/play.ts';

type Params = Record<string, number>;

/** Each output channel of an effect, for a mono input or a pair of channels. */
export function through(script: string, input: Float64Array | Float64Array[], params: Params = {}, options = {}) {
  const channels = Array.isArray(input) ? input : [input];
  return run(script, channels[0].length, { input: inputOf(...channels), params, ...options });
}

export const signal = (seconds: number, at: (seconds: number) => number, rate = RATE) =>
  new Float64Array(Math.round(seconds * rate)).map((_, n) => at(n / rate));

export const tone = (hz: number, seconds: number, size = 0.1, rate = RATE) =>
  signal(seconds, (time) => size * Math.sin(2 * Math.PI * hz * time), rate);

export const impulse = (seconds: number, rate = RATE) => signal(seconds, (time) => Number(time === 0), rate);

export const between = <T extends Float64Array | Float32Array>(samples: T, from: number, to: number, rate = RATE) =>
  samples.subarray(Math.round(from * rate), Math.round(to * rate)) as T;

/** A polynomial in 1/z, as its coefficients by power. */
type Polynomial = Record<number, number>;

/** `input` through the filter top / (1 + bottom). */
export function filtered(input: Float64Array, top: Polynomial, bottom: Polynomial = {}): Float64Array {
  const output = new Float64Array(input.length);
  const [forward, back] = [top, bottom].map((terms) => Object.keys(terms).map(Number));
  for (let n = 0; n < input.length; n++) {
    for (const power of forward) if (n >= power) output[n] += top[power] * input[n - power];
    for (const power of back) if (n >= power) output[n] -= bottom[power] * output[n - power];
  }
  return output;
}

export function sum(...terms: [gain: number, samples: Float64Array][]): Float64Array {
  const total = new Float64Array(terms[0][1].length);
  for (const [gain, samples] of terms) for (let n = 0; n < total.length; n++) total[n] += gain * samples[n];
  return total;
}

/** The gain at `hz`, in dB, of the filter with this impulse response. */
export function gainDb(response: Float64Array, hz: number, rate = RATE): number {
  const along = (wave) =>
    response.reduce((total, sample, n) => total + sample * wave((2 * Math.PI * hz * n) / rate), 0);
  return dB(Math.hypot(along(Math.cos), along(Math.sin)));
}

/** The seconds to fall 60 dB in a third of an octave, from -5 to -35 dB of Schroeder's backward integral. */
export function decaySeconds(response: Float64Array, hz: number, rate = RATE): number {
  const radius = Math.exp((-Math.PI * hz) / 3 / rate);
  const poles = { 1: -2 * radius * Math.cos((2 * Math.PI * hz) / rate), 2: radius ** 2 };
  const left = [1, 2, 3].reduce((band) => filtered(band, { 0: 1, 2: -1 }, poles), response).map((x) => x * x);
  for (let n = left.length - 2; n >= 0; n--) left[n] += left[n + 1];
  const reaches = (decibels: number) => left.findIndex((energy) => energy < left[0] * 10 ** (decibels / 10));
  return (2 * (reaches(-35) - reaches(-5))) / rate;
}

/** A modulated tone's level, and its pitch in cents from `hz`, once a millisecond. */
export function follow(samples: Float64Array | Float32Array, hz: number, rate = RATE) {
  const [hop, length] = [rate / 1000, Math.round((5 * rate) / hz)];
  const count = Math.floor((samples.length - length) / hop);
  const parts = Array.from({ length: count }, (_, i) =>
    component(samples.subarray(i * hop, i * hop + length), hz, rate),
  );
  const cents = parts.slice(1).map(({ phase }, i) => {
    const turns = (phase - parts[i].phase) / (2 * Math.PI) - hz / 1000;
    return 1200 * Math.log2(1 + (1000 * (turns - Math.round(turns))) / hz);
  });
  return { levels: Float64Array.from(parts, ({ level }) => level), cents: Float64Array.from(cents) };
}

/** Noise with the slope of music: most of its power is between 100 and 2000 Hz. */
export function music(seconds: number): Float64Array {
  const dice = new Dice(1);
  const noise = filtered(
    signal(seconds, () => dice.below(2001) - 1000),
    { 0: 1, 2: -1 },
    { 1: -1.87, 2: 0.8722 },
  );
  return sum([0.05 / rms(noise), noise]);
}
