import { expect, test } from 'vitest';
import { Tuner } from '../../../src/analysis/pitch/index.ts';
import { noise, record, string } from './signals.ts';

const RATE = 11_025;
const detuned = (hz: number, cents: number) => hz * 2 ** (cents / 1200);

test('a slack string is held against the nearest string, and its own note is named', () => {
  const last = new Tuner(RATE, { tuning: 'guitar' }).push(record(0.6, RATE, string(detuned(110, -130)))).at(-1);
  expect(last).toMatchObject({ note: 'G#2', target: { string: 5, note: 'A2' }, inTune: false });
  expect(last.cents).toBeCloseTo(-130, 1);
});

test('a lock keeps its string, whatever sounds, and bad settings leave it in place', () => {
  const tuner = new Tuner(RATE, { tuning: 'guitar', string: 6 });
  expect(() => tuner.configure({ tuning: 'bass', string: 6 })).toThrow('this tuning has no string 6');
  const readings = tuner.push(record(0.6, RATE, string(110, { at: 0.1 })));
  expect(new Set(readings.map(({ target }) => target.note))).toEqual(new Set(['E2']));
  expect(readings.at(-1).cents).toBeCloseTo(500, 1);
});

test('in noise the needle moves less than half as much as the readings', () => {
  const samples = record(2, RATE, string(146.83, { level: 0.02, decay: () => 0.3 }), noise(0.002));
  const readings = new Tuner(RATE).push(samples).slice(30);
  const travel = (name) =>
    readings.slice(1).reduce((sum, reading, n) => sum + Math.abs(reading[name] - readings[n][name]), 0);
  expect(travel('needleCents')).toBeLessThan(travel('cents') / 2);
  expect(readings.every(({ inTune }) => inTune)).toBe(true);
});

test('the light comes on once as a peg brings the string to pitch, and the needle rests after the note', () => {
  const peg = (seconds: number) => Math.min(0, 30 * (seconds - 1));
  const readings = new Tuner(RATE).push(record(2.4, RATE, string(220, { cents: peg, mutedAt: 1.8 })));
  const changes = readings.filter(({ inTune }, n) => n > 0 && inTune !== readings[n - 1].inTune);
  expect(changes.map(({ inTune }) => inTune)).toEqual([true, false]);
  expect(changes[0].time).toBeGreaterThan(0.93);
  expect(changes[0].time).toBeLessThan(1.2);
  expect(readings.at(-1)).toMatchObject({ target: null, needleCents: null });
});
