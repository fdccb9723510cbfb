// The instruments that are made by modulation, against the sidebands that their formulas give.
import { describe, expect, test } from 'vitest';
import { cents, dB, level, peak, pitch } from '../support/measure.ts';
import { RATE } from '../support/play.ts';
import { bessel, decaySeconds, keyHz, range, slice, voice } from './support.ts';

const MIDDLE_C = keyHz(60);

/** Compares the levels at these frequencies with a set of heights, after scaling both to their highest. */
function expectSpectrum(sound, partials: [hz: number, height: number][], digits = 2) {
  const levels = partials.map(([hz]) => level(sound, hz));
  const highest = peak(partials.map(([, height]) => height));
  for (const [index, [hz, height]] of partials.entries()) {
    expect(levels[index] / peak(levels), `${hz} Hz`).toBeCloseTo(Math.abs(height) / highest, digits);
  }
}

/** With the modulator at the carrier's pitch, the sidebands under 0 Hz fold onto the harmonics. */
const foldedHarmonics = (index) =>
  range(1, 9).map((k) => [k * MIDDLE_C, bessel(k - 1, index) + (-1) ** k * bessel(k + 1, index)]);

describe('brass', () => {
  const PLAIN = { edge: 0, blare: 0, scoop: 0, section: 0 };

  test("holds the paper's index of 4.5", async () => {
    expectSpectrum(slice(await voice('brass', 60, 0.3, PLAIN), 0.1, 0.3), foldedHarmonics(4.5));
  });

  test('starts with an index of 1', async () => {
    const sound = await voice('brass', 60, 0.03, { ...PLAIN, attack: 2 });
    expectSpectrum(sound, foldedHarmonics(1.05), 1);
  });

  test.each([96, 108])('does not alias on key %i, blown as hard as it can be', async (key) => {
    const sound = slice(await voice('brass', key, 0.2, { ...PLAIN, index: 8, edge: 1 }, { pressure: 1 }), 0.1, 0.2);
    // Each harmonic past half the rate would come back at its mirror image.
    const mirrors = range(1, 6).map((k) => RATE - keyHz(key) * (Math.floor(RATE / 2 / keyHz(key)) + k));
    expect(dB(Math.max(...mirrors.map((hz) => level(sound, hz))) / peak(sound))).toBeLessThan(-55);
  });
});

describe('bell', () => {
  test('has the sidebands of a ratio of 1.4, with an index that fades as the note does', async () => {
    const sound = await voice('bell', 60, 5.1, { decay: 30, warble: 0, hum: 0 });
    for (const seconds of [0.1, 5]) {
      const index = 5 * 10 ** ((-3 * seconds) / 30);
      const sidebands = range(-4, 4).map((k) => [Math.abs(1 + 1.4 * k) * MIDDLE_C, bessel(k, index)]);
      expectSpectrum(slice(sound, seconds - 0.05, seconds + 0.05), sidebands, 1.7);
    }
  });

  test('decays in the time set', async () => {
    const sound = await voice('bell', 60, 0.5, { decay: 2, index: 0, warble: 0, hum: 0 });
    expect(decaySeconds(sound, MIDDLE_C, 0.1, 0.5)).toBeCloseTo(2, 1);
  });
});

describe('epiano', () => {
  const strike = (velocity, params = {}) =>
    voice('epiano', 60, 1.1, { detune: 0, tremolo: 0, ...params }, { velocity });
  const height = (sound, harmonic, at) => dB(level(slice(sound, at, at + 0.08), harmonic * MIDDLE_C) / peak(sound));

  test('the tine pings at 13 and 15 times the note, and is gone within a second', async () => {
    const sound = await strike(1);
    for (const harmonic of [13, 15]) {
      expect(height(sound, harmonic, 0)).toBeGreaterThan(-25);
      expect(height(sound, harmonic, 1)).toBeLessThan(-70);
    }
  });

  test('it barks when struck hard', async () => {
    expect(height(await strike(1), 4, 0) - height(await strike(0.3), 4, 0)).toBeGreaterThan(25);
  });

  test('decays in the time set', async () => {
    expect(decaySeconds(await strike(1, { bark: 0, tine: 0, decay: 1 }), MIDDLE_C, 0.7, 1.1)).toBeCloseTo(1, 1);
  });
});

describe('wavetable', () => {
  const hold = async (key, params) => {
    const sound = await voice('wavetable', key, 0.6, { wave: 0, sweep: 0, am: 0, fm: 0, sustain: 1, ...params });
    return slice(sound, 0.2, 0.6);
  };

  test.each([21, 70, 108])('key %i is in tune, where a whole index would not be', async (key) => {
    expect(Math.abs(cents(pitch(await hold(key), keyHz(key)), keyHz(key)))).toBeLessThan(0.01);
  });

  test.each([
    ['square', 1, (k) => (k % 2) / k],
    ['sawtooth', 2, (k) => 1 / k],
  ])('holds a %s', async (_, wave, height) => {
    expectSpectrum(
      await hold(69, { wave }),
      range(1, 9).map((k) => [440 * k, height(k)]),
    );
  });

  test('a high sawtooth does not alias', async () => {
    const sound = await hold(100, { wave: 2 });
    expect(dB(Math.max(...range(50, 2500, 50).map((hz) => level(sound, hz))) / peak(sound))).toBeLessThan(-80);
  });

  test("an am of 1 leaves only the lab's two sidebands", async () => {
    expectSpectrum(await hold(69, { am: 1, amRate: 190 }), [
      [250, 1],
      [440, 0],
      [630, 1],
    ]);
  });

  test('fm swings the frequency by its share', async () => {
    const sidebands = range(-4, 4).map((k) => [440 + 50 * k, bessel(k, (0.3 * 440) / 50)]);
    expectSpectrum(await hold(69, { fm: 0.3, fmRate: 50 }), sidebands);
  });

  test('a square modulator switches between two pitches', async () => {
    const sound = await hold(69, { fm: 0.3, fmRate: 1.25, square: 1 });
    expect(pitch(slice(sound, 0, 0.18), 572)).toBeCloseTo(572, 1);
    expect(pitch(slice(sound, 0.22, 0.4), 308)).toBeCloseTo(308, 1);
  });
});

describe("Uhler's recursions", () => {
  test('recursive-fm has the sidebands of its depth and rate', async () => {
    const sound = slice(await voice('recursive-fm', 81, 1, { depth: 40, rate: 10, onset: 0.01, warmth: 0 }), 0.2, 1);
    const index = (880 * Math.LN2 * 40) / 1200 / 10;
    expectSpectrum(
      sound,
      range(-4, 4).map((k) => [880 + 10 * k, bessel(k, index)]),
      1.3,
    );
  });

  test('recursive-fm holds its level at twice the note, where the bare recursion blows up', async () => {
    const sound = await voice('recursive-fm', 33, 3, { depth: 600, rate: 110, onset: 0.01, warmth: 0 });
    expect(dB(peak(slice(sound, 2.5, 3)) / peak(slice(sound, 0.2, 0.7)))).toBeCloseTo(0, 0);
  });

  test.each([33, 69])('recursive-am has two sidebands of half its depth on key %i, and stays in tune', async (key) => {
    const sound = slice(await voice('recursive-am', key, 1, { depth: 0.6, rate: 12, shine: 0 }), 0.2, 1);
    expectSpectrum(
      sound,
      [0, 0.3, 1, 0.3, 0].map((height, k) => [keyHz(key) + 12 * (k - 2), height]),
    );
  });
});
