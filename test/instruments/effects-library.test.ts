import { describe, expect, test } from 'vitest';
import { errorDb, peak } from '../support/measure.ts';
import { filtered, gainDb, impulse, music, through, tone } from './effects-support.ts';

/** A script that makes one call, where X is the input and T is μ's time. */
const SCRIPTS = {
  ein: (call) => `#effect\n#include "delays.ein"\ny = ${call.replace('X', 'y').replace(', T', '')};`,
  mu: (call) =>
    `#effect\n#include "delays.mu"\n#input x\n#output y\ny(t) = ${call.replace('X', 'x(t)').replace(', T', ', t')}`,
};
const POLE = Math.exp((-2 * Math.PI * 2000) / 48_000);

describe.each(Object.entries(SCRIPTS))('%s', (_, script) => {
  test.each([
    ['biquad(X, 0.1, 0.2, 0.3, -0.5, 0.25, T)', { 0: 0.1, 1: 0.2, 2: 0.3 }, { 1: -0.5, 2: 0.25 }],
    ['steadyDelay(X, 0.001, 1, T)', { 48: 1 }, {}],
    ['steadyDelay(X, 0.001, 0.001, T)', { 48: 1 }, {}],
    ['echoes(X, 0.001, 1, 0.5, T)', { 48: 1 }, { 48: -0.5 }],
    ['comb(X, 0.001, 1, -0.5, T)', { 0: 1 }, { 48: 0.5 }],
    ['comb(X, 0, 1, 0.5, T)', { 0: 1 }, { 1: -0.5 }],
    ['inverseComb(X, 0.001, 1, 0.5, T)', { 0: 1, 48: -0.5 }, {}],
    ['lowpassComb(X, 0.001, 1, 0.5, 2000, T)', { 0: 1, 1: -POLE }, { 1: -POLE, 48: -0.5 * (1 - POLE) }],
    ['allpass(X, 0.001, 1, 0.7, T)', { 0: -0.7, 48: 1 }, { 48: -0.7 }],
    ['transposedAllpass(X, 0.001, 1, 0.7, T)', { 0: -0.7, 48: 1 }, { 48: -0.7 }],
  ])('%s has its transfer function', async (call, top, bottom) => {
    const [output] = await through(script(call), music(0.05));
    expect(errorDb(output, filtered(music(0.05), top, bottom))).toBeLessThan(-120);
  });

  test.each([
    ['biquadLowpass(X, 1000, 2, T)', { 0: 0, 1000: 6.02, 4000: -24 }],
    ['biquadHighpass(X, 1000, 2, T)', { 24000: 0, 1000: 6.02, 250: -23.61 }],
    ['biquadBandpass(X, 1000, 10, T)', { 1000: 0, 951.4: -3.01, 1051.1: -3.01 }],
    ['biquadNotch(X, 1000, 10, T)', { 0: 0, 951.4: -3.01, 1051.1: -3.01 }],
    ['biquadAllpass(X, 1000, 1, T)', { 100: 0, 1000: 0, 9000: 0 }],
    ['biquadPeak(X, 1000, 10, -12, T)', { 0: 0, 1000: -12, 951.4: -6 }],
    ['biquadLowShelf(X, 1000, 12, T)', { 0: 12, 1000: 6, 24000: 0 }],
    ['biquadHighShelf(X, 1000, -12, T)', { 0: 0, 1000: -6, 24000: -12 }],
    ['gentleLowpass(X, 500, T)', { 0: 0, 500: -3.01 }],
    ['gentleHighpass(X, 500, T)', { 500: -3.01, 24000: 0 }],
    ['biquadLowpass(X, 90000, 0.707, T)', { 10000: 0 }],
  ])('%s has these gains: %o', async (call, gains) => {
    const [response] = await through(script(call), impulse(0.1));
    for (const [hz, decibels] of Object.entries(gains)) expect(gainDb(response, Number(hz))).toBeCloseTo(decibels, 1);
  });

  test('a sharp filter swept at audio rate stays bounded', async () => {
    const [output] = await through(script('biquadLowpass(X, 9000 + 8900*sin(0.9*t), 20, T)'), music(0.5));
    expect(peak(output)).toBeLessThan(1);
  });
});

test('both languages fade to a new delay alike', async () => {
  const call = 'allpass(X, 0.01 + 0.013*floor(t/1000.5), 1, 0.7, T)';
  const [[ein], [mu]] = await Promise.all(Object.values(SCRIPTS).map((script) => through(script(call), music(0.2))));
  expect(errorDb(mu, ein)).toBeLessThan(-120);
});

test.each([0.3, 0.5, 20.5, 47.75])('movingDelay delays by %f samples, treble and all', async (samples) => {
  const [output] = await through(SCRIPTS.ein(`movingDelay(X, ${samples} / sr, 0.001)`), tone(4000, 0.02, 1));
  const wanted = output.map((_, n) => Math.sin((2 * Math.PI * (n - samples)) / 12));
  expect(errorDb(output.subarray(60), wanted.subarray(60))).toBeLessThan(samples < 1 ? -40 : -50);
});
