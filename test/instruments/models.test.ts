import { describe, expect, test } from 'vitest';
import { cents, clickDb, dB, level, peak, pitch, rms } from '../support/measure.ts';
import { noteEvents, play, RATE } from '../support/play.ts';
import { decaySeconds, keyHz, range, slice, voice } from './support.ts';

describe('flute', () => {
  test.each([
    [44_100, 0.2, 0],
    [48_000, 1, 1],
    [96_000, 0.8, 0],
  ])('is within 2 cents over four octaves at %i Hz, velocity %d and pressure %d', async (rate, velocity, pressure) => {
    for (const key of range(48, 96, 4)) {
      const sound = slice(await voice('flute', key, 0.6, { vibrato: 0 }, { rate, velocity, pressure }), 0.3, 0.6, rate);
      expect(Math.abs(cents(pitch(sound, keyHz(key), rate), keyHz(key))), `key ${key}`).toBeLessThan(2);
      // It is still sounding, and has not overblown.
      expect(level(sound, keyHz(key), rate) / rms(sound), `key ${key}`).toBeGreaterThan(1.25);
      expect(rms(sound), `key ${key}`).toBeGreaterThan(0.01);
    }
  });

  test('pressure blows it louder and brighter', async () => {
    const blow = async (pressure) =>
      slice(await voice('flute', 69, 0.5, { vibrato: 0, breath: 0.2 }, { pressure }), 0.3, 0.5);
    const [soft, hard] = [await blow(0), await blow(1)];
    const tilt = (sound) => dB(level(sound, 1320) / level(sound, 440));
    expect(dB(rms(hard) / rms(soft))).toBeGreaterThan(6);
    expect(tilt(hard) - tilt(soft)).toBeGreaterThan(1);
  });
});

describe('bars', () => {
  test.each([
    [0, [1, 2.756, 5.404, 8.933]],
    [1, [1, 4, 10, 18.2]],
  ])('an undercut of %i rings at %j times the note', async (undercut, ratios) => {
    const sound = slice(await voice('bars', 48, 0.4, { undercut, hardness: 1, metal: 1 }), 0.1, 0.4);
    for (const hz of ratios.map((ratio) => ratio * keyHz(48))) {
      expect(Math.abs(cents(pitch(sound, hz), hz))).toBeLessThan(0.05);
      expect(dB(level(sound, hz))).toBeGreaterThan(-70);
    }
  });

  test('decays in the time set, which halves two octaves up, and wood loses its overtones first', async () => {
    const strike = (key, metal) => voice('bars', key, 0.3, { decay: 3, metal });
    expect(decaySeconds(await strike(60, 0), keyHz(60), 0.05, 0.3)).toBeCloseTo(3, 1);
    expect(decaySeconds(await strike(84, 0), keyHz(84), 0.05, 0.3)).toBeCloseTo(1.5, 1);
    expect(decaySeconds(await strike(60, 0), 4 * keyHz(60), 0.05, 0.3)).toBeCloseTo(3 * 4 ** -1.2, 1);
    expect(decaySeconds(await strike(60, 1), 4 * keyHz(60), 0.05, 0.3)).toBeCloseTo(3 * 4 ** -0.3, 1);
  });
});

describe('bass', () => {
  test('glides between overlapping keys in one voice, and falls back to the key still down', async () => {
    const events = [...noteEvents(45, 0, 1.5), ...noteEvents(57, 0.5, 1)];
    const { span, engine } = await play('bass', events, { params: { sub: 0, sweep: 0 }, part: { glideSeconds: 0.2 } });
    expect(engine.peakVoices).toBe(1);
    expect(Math.abs(cents(pitch(span(0.58, 0.62), keyHz(51)), keyHz(51)))).toBeLessThan(30);
    expect(Math.abs(cents(pitch(span(0.75, 1), 220), 220))).toBeLessThan(0.1);
    expect(Math.abs(cents(pitch(span(1.25, 1.5), 110), 110))).toBeLessThan(0.1);
    expect(clickDb(span(0.3, 1.4))).toBeLessThan(-60);
  });

  test('its filter falls by 24 dB an octave', async () => {
    const sound = slice(
      await voice('bass', 45, 0.5, { shape: 0, cutoff: 60, sweep: 0, drive: 0, resonance: 0 }),
      0.2,
      0.5,
    );
    // The sawtooth itself falls by 6.
    expect(dB(level(sound, 880) / level(sound, 1760))).toBeCloseTo(30, -0.5);
  });

  test('a legato note opens the filter again only with retrigger', async () => {
    const treble = async (retrigger) => {
      const { span } = await play('bass', [...noteEvents(45, 0, 1.2), ...noteEvents(46, 1, 1.2)], {
        params: { retrigger },
      });
      return dB(level(span(1.06, 1.12), 11 * keyHz(46)));
    };
    expect((await treble(1)) - (await treble(0))).toBeGreaterThan(15);
  });
});

describe('drums', () => {
  const band = (sound, from, to) => rms(range(from, to, (to - from) / 20).map((hz) => level(sound, hz)));

  test('the kick falls to its pitch, and follows the tune', async () => {
    for (const [tune, hz] of [
      [0, 54],
      [12, 108],
    ]) {
      expect(
        Math.abs(cents(pitch(slice(await voice('drums', 36, 0.6, { tune, decay: 4 }), 0.2, 0.6), hz), hz)),
      ).toBeLessThan(5);
    }
  });

  test('the six toms rise in pitch', async () => {
    const strongest = [];
    for (const key of [41, 43, 45, 47, 48, 50]) {
      const sound = slice(await voice('drums', key, 0.4), 0.15, 0.4);
      const levels = range(60, 200, 4).map((hz) => level(sound, hz));
      strongest.push(levels.indexOf(Math.max(...levels)));
    }
    expect(strongest.slice(1).every((place, index) => place > strongest[index])).toBe(true);
  });

  test('the hi-hats are all treble, and only the open one rings', async () => {
    const [closed, open] = [await voice('drums', 42, 0.4), await voice('drums', 46, 0.4)];
    expect(dB(band(slice(open, 0, 0.1), 7000, 12_000) / band(slice(open, 0, 0.1), 100, 800))).toBeGreaterThan(25);
    expect(dB(rms(slice(closed, 0.15, 0.2)) / rms(slice(open, 0.15, 0.2)))).toBeLessThan(-50);
  });

  test('the closed hi-hat cuts off the open one, and a kick does not', async () => {
    const tail = async (key) => {
      const { span } = await play('drums', [...noteEvents(46, 0, 0.05), ...noteEvents(key, 0.1, 0.15)]);
      return band(span(0.25, 0.35), 7000, 12_000);
    };
    expect(dB((await tail(42)) / (await tail(36)))).toBeLessThan(-40);
  });

  test('a cymbal rings on after the shortest note, as songs expect', async () => {
    const [short, long] = [await voice('drums', 49, 1, {}, { held: 0.005 * RATE }), await voice('drums', 49, 1)];
    expect(dB(peak(slice(short, 0.9, 1)) / peak(slice(long, 0.9, 1)))).toBeGreaterThan(-1.5);
  });
});
