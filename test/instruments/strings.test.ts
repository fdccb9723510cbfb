import { describe, expect, test } from 'vitest';
import { cents, dB, level, peak, pitch, rms } from '../support/measure.ts';
import { noteEvents, play, RATE } from '../support/play.ts';
import { decaySeconds, keyHz, mean, pitchTrack, range, slice, voice } from './support.ts';

describe('pluck', () => {
  test.each([44_100, 48_000, 96_000])('is within 0.01 cents on all 88 keys at %i Hz', async (rate) => {
    for (const key of range(21, 108)) {
      const seconds = 0.02 + 40 / keyHz(key);
      const sound = slice(await voice('pluck', key, seconds, {}, { rate }), 0.01 + 4 / keyHz(key), seconds, rate);
      expect(Math.abs(cents(pitch(sound, keyHz(key), rate), keyHz(key))), `key ${key}`).toBeLessThan(0.01);
    }
  });

  test.each([
    [28, 5, 48_000],
    [60, 0.8, 44_100],
    [60, 30, 96_000],
    [108, 5, 44_100],
    [108, 1, 96_000],
  ])('key %i falls by 60 dB in a decay of %d s at %i Hz', async (key, decay, rate) => {
    const sound = await voice('pluck', key, 0.7, { decay }, { rate });
    expect(decaySeconds(sound, keyHz(key), 0.1, 0.7, rate) / decay).toBeCloseTo(1, 1);
  });

  test.each([44_100, 96_000])('sparkle sets how fast the treble dies at %i Hz', async (rate) => {
    const sound = await voice('pluck', 45, 0.3, { decay: 30, sparkle: 1 }, { rate });
    expect(decaySeconds(sound, 27 * 110, 0.05, 0.3, rate)).toBeCloseTo(1, 0.7);
  });

  test('a harder stroke is brighter', async () => {
    const tilt = async (velocity) => {
      const sound = await voice('pluck', 45, 0.2, {}, { velocity });
      return dB(level(sound, 27 * 110) / level(sound, 110));
    };
    expect((await tilt(1)) - (await tilt(0.3))).toBeGreaterThan(8);
  });

  test.each([2, 5])('a pick at 1/%i of the string removes that harmonic', async (harmonic) => {
    const sound = slice(await voice('pluck', 57, 0.3, { position: 1 / harmonic }), 0.05, 0.3);
    expect(dB(level(sound, 220 * harmonic) / level(sound, 220 * (harmonic + 1)))).toBeLessThan(-50);
  });

  test('letting go damps the string over the release', async () => {
    const sound = await voice('pluck', 57, 0.6, { decay: 30, release: 0.5 }, { held: 0.1 * RATE });
    expect(decaySeconds(sound, 220, 0.2, 0.6)).toBeCloseTo(0.5, 1);
  });

  test.each([45, 69, 93])('key %i bends in tune, with no zipper noise', async (key) => {
    const wheel = range(1, 64).map((step) => [1 + step / 128, 0xe0, 0, 64 - step]);
    const params = { decay: 10, sparkle: 0.05, brightness: 0, scrape: 0, position: 0.5 };
    const { span } = await play('pluck', [...noteEvents(key, 0, 2, 30), ...wheel], { params, seconds: 2 });
    expect(Math.abs(cents(pitch(span(1.6, 2), keyHz(key - 2)), keyHz(key - 2)))).toBeLessThan(0.05);
    // A tap that steps by a sample spreads noise right up the spectrum, where this dull note has nothing.
    const noise = rms(range(12_000, 20_000, 400).map((hz) => level(span(1, 1.5), hz)));
    expect(dB(noise / peak(span(1, 1.5)))).toBeLessThan(-100);
  });
});

describe('pluck-vibrato', () => {
  test.each([57, 81])('key %i swings by the depth, around its pitch', async (key) => {
    const sound = await voice('pluck-vibrato', key, 1.2, { depth: 40, rate: 2, onset: 0.01 });
    const track = pitchTrack(slice(sound, 0.1, 1.14), keyHz(key), 0.04).map((hz) => cents(hz, keyHz(key)));
    expect(Math.max(...track)).toBeCloseTo(40, -0.6);
    expect(Math.min(...track)).toBeCloseTo(-40, -0.6);
    expect(Math.abs(mean(track))).toBeLessThan(1);
  });

  test("quickens as Steiglitz's sin(8 pi t^2) does", async () => {
    const sound = await voice('pluck-vibrato', 81, 1.5, { depth: 30, rate: 0.5, quicken: 8, onset: 0.01 });
    const track = pitchTrack(sound, 880, 0.01);
    const falls = track.filter((hz, n) => n > 8 && hz < 880 && track[n - 1] >= 880).length;
    expect(falls).toBe(Math.round(0.5 * 1.5 + 4 * 1.5 ** 2));
  });
});

describe('pad', () => {
  const PLAIN = { detune: 0, depth: 0, sub: 0, cutoff: 16_000, sweep: 0, attack: 0.005, sustain: 1 };

  test.each([85, 97, 108])('has no aliasing above -90 dB under key %i, with its filter open', async (key) => {
    const sound = slice(
      await voice('pad', key, 0.4, { cutoff: 16_000, sub: 0, attack: 0.005, depth: 0, sustain: 1 }),
      0.3,
      0.4,
    );
    const most = Math.max(...range(50, 0.9 * keyHz(key), 20).map((hz) => level(sound, hz)));
    expect(dB(most / peak(sound))).toBeLessThan(-90);
  });

  test('is two pulses detuned either way, and a third an octave down', async () => {
    const sound = await voice('pad', 69, 1, { ...PLAIN, detune: 30, sub: 0.5 });
    const [sharp, flat] = [30, -30].map((off) => level(sound, 440 * 2 ** (off / 1200)));
    expect(sharp / flat).toBeCloseTo(1, 1);
    expect(level(sound, 220) / flat).toBeCloseTo(0.5, 1);
  });

  test('the width sets the harmonics, as sin(pi k width) / k', async () => {
    const sound = await voice('pad', 69, 0.5, { ...PLAIN, sub: 1, width: 0.8 });
    for (const k of [3, 5, 7]) {
      const expected = Math.abs(Math.sin(Math.PI * k * 0.8) / k / Math.sin(Math.PI * 0.8));
      expect(level(sound, 220 * k) / level(sound, 220)).toBeCloseTo(expected, 2);
    }
  });

  test('the widths sway at the rate', async () => {
    const sound = await voice('pad', 69, 2, { ...PLAIN, sub: 1, depth: 0.7, rate: 8 });
    const beside = (hz) => dB(level(sound, 220 + hz) / level(sound, 220));
    expect(Math.max(beside(6.15), beside(-6.15))).toBeGreaterThan(-20);
    expect(beside(3.1)).toBeLessThan(-60);
  });

  test('its ensemble makes it stereo', async () => {
    const { left, right } = await play('pad', noteEvents(60, 0, 1), { seconds: 1 });
    expect(dB(rms(left.map((sample, n) => sample - right[n])) / rms(left))).toBeGreaterThan(-10);
  });
});
