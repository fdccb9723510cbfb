import { describe, expect, test } from 'vitest';
import { dB, errorDb, level, rms } from '../support/measure.ts';
import { between, filtered, gainDb, impulse, music, signal, sum, through, tone } from './effects-support.ts';

describe('overdrive', () => {
  const driven = async (hz, params) => between((await through('overdrive', tone(hz, 0.4, 0.15), params))[0], 0.2, 0.4);
  const harmonicDb = (output, number) => dB(level(output, 500 * number) / level(output, 500));

  test('adds odd harmonics with drive, and even ones only with bias', async () => {
    const [clean, even, lopsided] = await Promise.all(
      [{ drive: 0, bias: 0 }, { drive: 30, bias: 0 }, { drive: 30 }].map((params) => driven(500, params)),
    );
    expect(harmonicDb(clean, 3)).toBeLessThan(-60);
    expect(harmonicDb(even, 3)).toBeGreaterThan(-18);
    expect(harmonicDb(even, 2)).toBeLessThan(-90);
    expect(harmonicDb(lopsided, 2)).toBeGreaterThan(-30);
  });

  test.each([0, 15, 30, 45])('is no louder or softer at a drive of %i dB', async (drive) => {
    expect(Math.abs(dB(rms(await driven(500, { drive })) / (0.15 * Math.SQRT1_2)))).toBeLessThan(1.5);
  });

  test.each([
    [30, -100],
    [45, -65],
  ])('at %i dB of drive, aliases under a high note stay below %i dB', async (drive, limit) => {
    const output = await driven(4186, { drive, tone: 20_000 });
    // Where each harmonic would fold to, at the rate or at twice the rate.
    const folds = Array.from({ length: 80 }, (_, k) => Math.abs(((4186 * (k + 6) + 24_000) % 48_000) - 24_000));
    const most = Math.max(...folds.filter((hz) => hz > 50 && hz < 4000).map((hz) => level(output, hz)));
    expect(dB(most / level(output, 4186))).toBeLessThan(limit);
  });
});

describe('compressor', () => {
  const sizeOf = (decibels) => Math.SQRT2 * 10 ** (decibels / 20);
  const params = { threshold: -24, ratio: 4, knee: 8, makeup: 0 };

  test.each([
    [-40, -40],
    [-28, -28],
    [-24, -24.75],
    [-20, -23],
    [-4, -19],
  ])('turns %i dB into %f dB', async (from, to) => {
    const [left] = await through('compressor', tone(1000, 0.4, sizeOf(from)), params);
    expect(dB(rms(between(left, 0.3, 0.4)))).toBeCloseTo(to, 1);
  });

  test.each([22_050, 96_000])('attacks and releases in the seconds given, at %i Hz', async (rate) => {
    const input = signal(2, (time) => sizeOf(time < 1 ? -4 : -50) * Math.cos(2 * Math.PI * 1000 * time), rate);
    const [left] = await through('compressor', input, { ...params, attack: 0.1, release: 0.5 }, { rate });
    const cutAt = (time) => -dB(left[Math.round(time * rate)] / input[Math.round(time * rate)]);
    expect(cutAt(0.1) / 15).toBeCloseTo(1 - 1 / Math.E, 1.4);
    expect(cutAt(1.51) / 15).toBeCloseTo(1 / Math.E, 1.4);
  });

  test('turns a quiet channel down with a loud one', async () => {
    const input = [tone(1000, 0.3, 0.8), tone(1000, 0.3, 0.008)];
    const [left, right] = await through('compressor', input, params);
    expect(dB(rms(left) / rms(input[0]))).toBeLessThan(-10);
    expect(errorDb(sum([100, right]), left)).toBeLessThan(-100);
  });
});

test.each([
  [{}, { 30: 0, 1000: 0, 20000: 0 }],
  [{ lowcut: 100 }, { 100: -3.01, 25: -24.1 }],
  [
    { low: 12, lowFreq: 300 },
    { 30: 12, 300: 6, 5000: 0 },
  ],
  [
    { lowMid: -9, lowMidFreq: 500, lowMidQ: 8 },
    { 500: -9, 5000: 0 },
  ],
  [
    { highMid: 15, highMidFreq: 9000, highMidQ: 8 },
    { 9000: 15, 500: 0 },
  ],
  [
    { high: -12, highFreq: 4000, trim: -3 },
    { 200: -3, 4000: -9 },
  ],
])('eq with %o has the gains %o at any rate', async (params, gains) => {
  for (const rate of [44_100, 96_000]) {
    const [response] = await through('eq', impulse(0.5, rate), params, { rate });
    for (const [hz, decibels] of Object.entries(gains))
      expect(gainDb(response, Number(hz), rate)).toBeCloseTo(decibels, 1);
  }
});

test.each([
  [0, 0.5, 0.5],
  [-1, 1, 0],
])('mixdown at a balance of %i takes %f of the left and %f of the right', async (balance, ofLeft, ofRight) => {
  const [left, right] = [music(0.05), tone(700, 0.05)];
  const channels = await through('mixdown', [left, right], { balance });
  expect(channels).toHaveLength(1);
  expect(errorDb(channels[0], sum([ofLeft, left], [ofRight, right]))).toBeLessThan(-100);
});

describe.each([
  ['mu-law', (x) => Math.log(1 + 255 * x) / Math.log(256)],
  ['a-law', (x) => (x < 1 / 87.6 ? 87.6 * x : 1 + Math.log(87.6 * x)) / (1 + Math.log(87.6))],
])('%s', (name, compress) => {
  test('at 4 bits gives the values that its curve spaces evenly', async () => {
    const input = tone(97, 0.05, 1);
    const [output] = await through(name, input, { bits: 4 });
    // Undoes the highpass on the error.
    const pole = Math.exp((-2 * Math.PI * 10) / 48_000);
    const error = filtered(sum([1, output], [-1, input]), { 0: 1, 1: -pole }, { 1: -1 });
    const code = (x) => 7 * Math.sign(x) * compress(Math.abs(x));
    const codes = sum([1, input], [2 / (1 + pole), error]).map(code);
    expect(
      errorDb(
        codes,
        input.map((x) => Math.round(code(x))),
      ),
    ).toBeLessThan(-70);
  });

  test.each([-1, -15, -28])('at 8 bits keeps its noise about 38 dB under a tone of %i dB', async (decibels) => {
    const input = tone(997, 0.2, 10 ** (decibels / 20));
    const [output] = await through(name, input);
    expect(Math.abs(dB(rms(input) / rms(sum([1, output], [-1, input]))) - 38)).toBeLessThan(2);
  });
});
