import { describe, expect, test } from 'vitest';
import { heardNotes, measurePartial, measurePitch, PitchEstimator } from '../../../src/analysis/pitch/index.ts';
import { cents } from '../../support/measure.ts';
import { HUM_SHAPES, hum, noise, record, type Signal, sine, string } from './signals.ts';

const RATE = 22_050;

const listen = (seconds: number, ...signals: Signal[]) =>
  new PitchEstimator(RATE).push(record(seconds, RATE, ...signals));
const sounding = (readings) => readings.filter(({ hz }) => hz !== null);
/** A missing reading is infinitely wrong. */
const worstCents = (readings, from: number, hzAt: (time: number) => number) =>
  Math.max(...readings.filter(({ time }) => time >= from).map(({ time, hz }) => Math.abs(cents(hz, hzAt(time)))));

test.each([
  [27.1, 44_100],
  [41.3, 8000],
  [82.57, 48_000],
  [98.3, 11_025],
  [196.37, 192_000],
  [440.9, 37_123],
  [1321.02, 96_000],
  [2800.4, 8000],
  [4199, 44_100],
])('a stiff string with a weak fundamental at %d Hz, sampled at %d Hz, is read within 0.05 cents', (hz, rate) => {
  expect(Math.abs(cents(measurePitch(record(1.2, rate, string(hz)), rate), hz))).toBeLessThan(0.05);
});

test('so is the lowest string of a five-string bass, thick and with hardly any fundamental', () => {
  const thick = string(30.87, { stiffness: 5e-4, amplitude: (h) => (h === 1 ? 0.05 : 1 / h) });
  expect(Math.abs(cents(measurePitch(record(2, RATE, thick), RATE), 30.87))).toBeLessThan(0.05);
});

test('the first reading of a low E comes within 100 ms', () => {
  const [first] = sounding(listen(0.3, string(82.41)));
  expect(first.time).toBeLessThanOrEqual(0.1);
  expect(Math.abs(cents(first.hz, 82.41))).toBeLessThan(10);
});

test('a string with no fundamental at all is still named by it', () => {
  const bare = string(73.42, { amplitude: (h) => (h === 1 ? 0 : 1 / h) });
  expect(worstCents(listen(1, bare), 0.2, () => 73.42)).toBeLessThan(2);
});

test('readings depend neither on the size of the blocks nor on what comes later', () => {
  const samples = record(0.8, RATE, string(110), string(147, { at: 0.5 }), noise(0.001));
  const estimator = new PitchEstimator(RATE);
  const early = Array.from({ length: 100 }, (_, block) =>
    estimator.push(samples.subarray(101 * block, 101 * block + 101)),
  );
  expect(sounding(early.flat()).length).toBeGreaterThan(15);
  expect(new PitchEstimator(RATE).push(samples).slice(0, early.flat().length)).toEqual(early.flat());
});

describe('there is no reading for', () => {
  test.each([
    ['silence', []],
    ['a constant', [(samples) => samples.fill(0.3)]],
    ['hiss', [noise(0.1)]],
    ['rumble', [noise(0.1, 2, [60, 60])]],
    ...Object.entries(HUM_SHAPES).flatMap(([name, shape]) =>
      [49.95, 60.04].map((hz) => [`${name} hum at ${hz} Hz`, [hum(hz, 0.05, shape), noise(3e-4)]]),
    ),
  ])('%s', (_, signals) => {
    expect(sounding(listen(1.5, ...signals))).toEqual([]);
  });
});

test.each([
  [81.3, 50],
  [81.3, 60],
  [108.2, 60],
  [148.1, 50],
  [198.4, 50],
  [243.1, 60],
])('a quiet string at %d Hz holds under hiss and %d Hz hum', (hz, mainsHz) => {
  const pluck = string(hz, { level: 0.02, at: 1, decay: (h) => 0.5 + h / 4 });
  const readings = listen(2.5, pluck, hum(mainsHz, 0.005), noise(0.001));
  expect(sounding(readings)[0].time).toBeGreaterThan(1);
  expect(worstCents(readings, 1.4, () => hz)).toBeLessThan(4);
  expect(Math.abs(cents(heardNotes(readings)[0].hz, hz))).toBeLessThan(1);
});

test.each([82.41, 196, 329.63])('a peg that turns %d Hz by 60 cents a second is followed within 150 ms', (hz) => {
  const peg = (seconds: number) => -60 * Math.max(0, seconds - 0.4);
  const readings = listen(2, string(hz, { cents: peg }), noise(1e-4));
  expect(worstCents(readings, 0.2, (time) => hz * 2 ** (peg(time) / 1200))).toBeLessThan(9);
});

test.each([
  [82.41, 110],
  [246.94, 196],
  [82.41, 329.63],
  [329.63, 82.41],
  [146.83, 73.42],
])('while %d Hz rings on, a pluck of %d Hz takes over within 200 ms', (first, second) => {
  expect(worstCents(listen(1.6, string(first), string(second, { at: 0.8 })), 1, () => second)).toBeLessThan(15);
});

test('a note whose fundamental dies first fades out with no jump of an octave', () => {
  const readings = listen(4, string(196, { decay: (h) => (h === 2 ? 2.5 : 6) }), noise(0.001));
  expect(sounding(readings).at(-1).time).toBeGreaterThan(1.5);
  expect(readings.at(-1).hz).toBeNull();
  expect(worstCents(sounding(readings), 0, () => 196)).toBeLessThan(25);
});

test('a muted string keeps its pitch to the last reading, which comes within 250 ms', () => {
  const readings = sounding(listen(1.2, string(110, { mutedAt: 0.7 }), noise(1e-4)));
  expect(readings.at(-1).time).toBeLessThan(0.95);
  expect(worstCents(readings, 0.5, () => 110)).toBeLessThan(0.5);
});

test('samples that are not numbers do no lasting harm', () => {
  const samples = record(1, RATE, string(220, { at: 0.2 }));
  samples.set([Number.NaN, Number.POSITIVE_INFINITY], 100);
  expect(measurePitch(samples, RATE)).toBeCloseTo(220, 2);
});

test('a rate too low to hold a note is refused', () => {
  expect(() => new PitchEstimator(500)).toThrow('at least 2000 Hz, not 500');
});

test('one partial’s frequency, level and decay are measured beside a stronger one', () => {
  const samples = record(1, RATE, sine(300, 0.5), sine(603.3, 0.01, { decay: () => 3 }));
  const { hz, levelDb, decayDbPerSecond } = measurePartial(samples, RATE, 600, { spacingHz: 300 });
  expect(hz).toBeCloseTo(603.3, 4);
  expect(levelDb).toBeCloseTo(-40, 2);
  expect(decayDbPerSecond).toBeCloseTo(3 * 8.686, 2);
  expect(measurePartial(record(1, RATE, noise(0.1)), RATE, 600)).toBeNull();
});
