import { describe, expect, test } from 'vitest';
import { dB, errorDb, rms } from '../support/measure.ts';
import { between, decaySeconds, filtered, gainDb, impulse, music, sum, through } from './effects-support.ts';

const gainFor = (seconds, decay) => 0.001 ** (seconds / decay);
const allpass = (input, delay, a) => filtered(input, { 0: -a, [delay]: 1 }, { [delay]: -a });
const correlation = (a, b) => a.reduce((total, x, n) => total + x * b[n], 0) / a.length / rms(a) / rms(b);

describe("the lab's circuits, at its 8 kHz", () => {
  const rate = 8000;
  const input = impulse(4, rate);
  const respond = async (name, params) => (await through(name, input, params, { rate }))[0];
  const half = Math.SQRT1_2;

  test('plain-reverb halves each echo when its decay is ln 0.001 / ln 0.5 delays', async () => {
    const output = await respond('plain-reverb', { decay: (0.3125 * Math.log(0.001)) / Math.log(0.5) });
    expect(errorDb(output, filtered(input, { 0: Math.sqrt(0.75) }, { 2500: -0.5 }))).toBeLessThan(-100);
  });

  test.each([0, 1])('allpass-reverb in form %i is (z^-D - a) / (1 - a z^-D), and flat', async (form) => {
    const output = await respond('allpass-reverb', { form });
    expect(errorDb(output, allpass(input, 800, 0.5))).toBeLessThan(-100);
    for (const hz of [50, 55, 1234]) expect(gainDb(output, hz, rate)).toBeCloseTo(0, 3);
  });

  test('lowpass-reverb is 1 / (1 - G z^-D)', async () => {
    const output = await respond('lowpass-reverb', { damping: (rate * Math.LN2) / (2 * Math.PI) });
    const g = gainFor(0.3125, 4.2);
    const wanted = filtered(input, { 0: 1, 1: -0.5 }, { 1: -0.5, 2500: -0.5 * g });
    expect(errorDb(output, sum([Math.sqrt(1 - g * g), wanted]))).toBeLessThan(-100);
  });

  test('echo is c + b z^-D / (1 - a z^-D)', async () => {
    const output = await respond('echo', { mix: 0.5, time: 0.75, feedback: 0.5, damping: 0 });
    const repeats = filtered(input, { 6000: 1 }, { 6000: -0.5 });
    expect(errorDb(output, sum([half, input], [half, repeats]))).toBeLessThan(-100);
  });

  test("echo's damping takes the treble from the second repeat, and leaves the bass", async () => {
    const second = between(await respond('echo', { mix: 1, time: 1, feedback: 0.5, damping: 1 }), 2, 3, rate);
    expect(gainDb(second, 0, rate)).toBeCloseTo(-6.02, 1);
    expect(gainDb(second, 3000, rate)).toBeLessThan(-11);
  });

  const levels = { mix: 1, level1: dB(0.8), level2: dB(0.6) };

  test('multi-delay is two combs in a row', async () => {
    const first = filtered(input, { 5000: 1 }, { 5000: -0.5 });
    const wanted = sum([0.8, first], [0.6, filtered(first, { 2000: 1 }, { 2000: -0.4 })]);
    expect(errorDb(await respond('multi-delay', levels), wanted)).toBeLessThan(-100);
  });

  test.each([
    [0.2, 0.5, 0.2, 0.5],
    [0.75, 0.75, 0.475, 0.475],
  ])('multitap with feedbacks %f and %f feeds back %f and %f', async (feedback1, feedback2, a1, a2) => {
    const output = await respond('multitap', { ...levels, feedback1, feedback2 });
    expect(errorDb(output, filtered(input, { 3000: 0.8, 4500: 0.6 }, { 3000: -a1, 4500: -a2 }))).toBeLessThan(-100);
  });

  test('stereo-reverb bounces from side to side when fully crossed', async () => {
    const params = { mix: 1, leftTime: 0.375, rightTime: 0.375, cross: 1, pan: -1, decay: 3 };
    const [left, right] = await through('stereo-reverb', input, params, { rate });
    const g = gainFor(0.375, 3);
    const b = Math.sqrt(2 * (1 - g * g));
    expect(errorDb(left, filtered(input, { 3000: b }, { 6000: g * g }))).toBeLessThan(-100);
    expect(errorDb(right, filtered(input, { 6000: b * g }, { 6000: g * g }))).toBeLessThan(-100);
  });

  test.each([0, 0.5, 1])('stereo-reverb keeps its decay at a cross of %f', async (cross) => {
    const output = await respond('stereo-reverb', { mix: 1, leftTime: 0.031, rightTime: 0.043, cross });
    expect(decaySeconds(output, 1000, rate)).toBeCloseTo(3, 0.7);
  });
});

test("schroeder is the lab's four combs and two allpasses", async () => {
  const rate = 44_100;
  const input = impulse(1, rate);
  const combs = [1759, 1949, 2113, 2293].map((delay, i) => {
    const a = gainFor(delay / rate, 2.5);
    return [((1 - i / 10) * Math.sqrt(1 - a * a)) / Math.sqrt(2.94), filtered(input, { [delay]: 1 }, { [delay]: -a })];
  });
  const [left] = await through('schroeder', input, { mix: 1, diffusion: 0.88 }, { rate });
  expect(errorDb(left, allpass(allpass(sum(...combs), 307, 0.88), 313, 0.88))).toBeLessThan(-100);
});

test('moore is six combs of (z^-D - g1 z^-D-1) / (1 - g1/z - g2 z^-D), and an allpass', async () => {
  const rate = 22_050;
  const input = impulse(1, rate);
  const poles = { 50: 0.24, 56: 0.26, 61: 0.28, 68: 0.29, 72: 0.3, 78: 0.32 };
  const combs = Object.entries(poles).map(([ms, g1]) => {
    const [delay, g] = [Math.round((Number(ms) / 1000) * rate), gainFor(Number(ms) / 1000, 2.4)];
    const comb = filtered(input, { [delay]: 1, [delay + 1]: -g1 }, { 1: -g1, [delay]: -g * (1 - g1) });
    return [Math.sqrt((1 - g * g) / 6), comb];
  });
  const [left] = await through('moore', input, { mix: 1, damping: (-Math.log(0.24) * rate) / (2 * Math.PI) }, { rate });
  expect(errorDb(left, allpass(sum(...combs), 132, 0.7))).toBeLessThan(-100);
});

test.each(['hall', 'schroeder', 'moore'])('%s makes two unlike channels of one level', async (name) => {
  const [left, right] = await through(name, impulse(1), { mix: 1 });
  expect(Math.abs(correlation(left, right))).toBeLessThan(0.1);
  expect(Math.abs(dB(rms(left) / rms(right)))).toBeLessThan(0.5);
});

describe('hall', () => {
  const respond = (seconds, params, rate = 48_000) =>
    through('hall', impulse(seconds, rate), { mix: 1, ...params }, { rate });

  test.each([
    [0.6, 0.3, 48_000],
    [2, 1, 44_100],
    [2, 1, 96_000],
    [6, 1.5, 48_000],
  ])('decays in %f s at size %f and %i Hz, and in half that at `damping`', async (decay, size, rate) => {
    const [left] = await respond(decay, { decay, size, bass: 1, damping: 6000 }, rate);
    expect(decaySeconds(left, 800, rate) / decay).toBeCloseTo(1, 0.7);
    expect(decaySeconds(left, 6000, rate) / decay).toBeCloseTo(0.5, 1);
  });

  test('holds the bass for longer, or shorter', async () => {
    const [[long], [short]] = await Promise.all([2, 0.5].map((bass) => respond(4, { decay: 2, bass, lowcut: 20 })));
    expect(decaySeconds(long, 60)).toBeGreaterThan(3.2);
    expect(decaySeconds(short, 60)).toBeLessThan(1.35);
  });

  test('starts after its predelay, and is as dense as noise 60 ms later', async () => {
    const [left] = await respond(0.6, { predelay: 0.1 });
    expect(left.findIndex((sample) => Math.abs(sample) > 1e-12)).toBe(4800);
    for (let from = 0.16; from < 0.55; from += 0.02) {
      // Abel and Huang's echo density: 31.7% of Gaussian noise lies outside its RMS.
      const part = between(left, from, from + 0.02);
      const size = rms(part);
      expect(part.filter((sample) => Math.abs(sample) > size).length / part.length / 0.317).toBeGreaterThan(0.8);
    }
  });

  test('is as loud with a long decay as with a short one', async () => {
    for (const decay of [0.5, 8]) {
      const [left] = await through('hall', music(4), { mix: 1, decay });
      expect(Math.abs(dB(rms(between(left, 3, 4)) / 0.05))).toBeLessThan(2);
    }
  });

  test('is mono at a width of 0', async () => {
    const [left, right] = await respond(0.3, { width: 0 });
    expect(correlation(left, right)).toBeCloseTo(1, 6);
  });
});
