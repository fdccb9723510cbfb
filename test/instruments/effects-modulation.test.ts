import { describe, expect, test } from 'vitest';
import { dB, errorDb, level, peak, pitch, rms } from '../support/measure.ts';
import { noteEvents, play } from '../support/play.ts';
import { between, filtered, follow, gainDb, impulse, music, signal, sum, through, tone } from './effects-support.ts';

const centsOfSlope = (slope) => 1200 * Math.log2(1 + slope);
/** How much a curve with a point each millisecond swings at `hz`, and the exact rate of that swing. */
const swing = (curve, hz) => level(curve, hz, 1000);
const rateOf = (curve, nearHz) => {
  const mean = curve.reduce((a, b) => a + b) / curve.length;
  return pitch(
    curve.map((value) => value - mean),
    nearHz,
    1000,
  );
};

describe('scanner', () => {
  test.each([
    [1, 9],
    [2, 12],
    [3, 18],
  ])('V%i sweeps %i stages of 50 µs, 6.87 times a second', async (depth, stages) => {
    const [output] = await through('scanner', tone(1000, 2), { depth, chorus: 0 });
    const { cents } = follow(between(output, 0.1, 2), 1000);
    // The delay is the integral of the change in pitch.
    let seconds = 0;
    const delays = cents.map((value) => (seconds += (1 - 2 ** (value / 1200)) / 1000));
    expect((Math.max(...delays) - Math.min(...delays)) / 50e-6 / stages).toBeCloseTo(1, 1);
    expect(rateOf(cents, 7)).toBeCloseTo(6.87, 2);
  });

  test('its chorus adds the input, and depth 0 is the input alone', async () => {
    const input = music(0.3);
    const [[vibrato], [chorus], [off]] = await Promise.all(
      [{ chorus: 0 }, { chorus: 1 }, { depth: 0 }].map((params) => through('scanner', input, params)),
    );
    expect(errorDb(chorus, sum([0.58, input], [0.58, vibrato]))).toBeLessThan(-100);
    expect(errorDb(off, input)).toBeLessThan(-100);
  });
});

describe('rotary', () => {
  test.each([
    ['horn', 1, 0, 0.67],
    ['horn', 2, 0, 7.06],
    ['horn', 1, 1, 7.06],
    ['horn', 2, 1, 0.67],
    ['drum', 1, 0, 0.6],
    ['drum', 2, 0, 5.96],
  ])('its %s, at speed %i and mod wheel %i, turns at %f Hz', async (rotor, speed, modwheel, hz) => {
    const [rate, toneHz] = [16_000, rotor === 'horn' ? 3000 : 200];
    const [left] = await through('rotary', tone(toneHz, 10 / hz, 0.1, rate), { speed }, { rate, modwheel });
    expect(rateOf(follow(left, toneHz, rate).levels, hz) / hz).toBeCloseTo(1, 2);
  });

  test.each([
    ['drum', 200, 5.96, 0.22],
    ['horn', 3000, 7.06, 0.19],
  ])("the %s's Doppler shift is that of its radius", async (_, toneHz, hz, radius) => {
    const [left] = await through('rotary', tone(toneHz, 2), { speed: 2, depth: 0 });
    const wanted = centsOfSlope((2 * Math.PI * hz * radius) / 343);
    expect(swing(follow(between(left, 0.1, 2), toneHz).cents, hz) / wanted).toBeCloseTo(1, 1);
  });

  test('stopped, it holds a tone steady', async () => {
    const [left] = await through('rotary', tone(2000, 0.5), { speed: 0 });
    expect(peak(follow(between(left, 0.1, 0.5), 2000).cents)).toBeLessThan(0.1);
  });

  /** The drum's speed, from its Doppler shift, `after` seconds and a silent `rest` from a push of the mod wheel. */
  async function speedAfter(after, rest = 0) {
    const events = [
      [0, 0x90, 60, 100],
      [0.1, 0x80, 60, 0],
      [0.5 + rest, 0xb0, 1, 127],
      [0.2 + 2 * rest + after, 0x90, 60, 100],
    ];
    const { span } = await play('y = 0.1 * sin(two_PI * 200 * t / sr);', events, {
      rate: 16_000,
      seconds: 2 * rest + after + 0.8,
      fx: [['rotary', { depth: 0 }]],
    });
    const from = 0.5 + 2 * rest + after - 0.15;
    const { cents } = follow(span(from, from + 0.3), 200, 16_000);
    return ((2 ** ((Math.max(...cents) - Math.min(...cents)) / 2400) - 1) * 343) / (2 * Math.PI * 0.22);
  }

  test('the horn is up to speed within a second of the mod wheel', async () => {
    const events = [...noteEvents(60, 0, 3), [0.2, 0xb0, 1, 127]];
    const { span } = await play('y = 0.1 * sin(two_PI * 3000 * t / sr);', events, { seconds: 2.4, fx: ['rotary'] });
    expect(rateOf(follow(span(1.2, 2.4), 3000).levels, 7)).toBeCloseTo(7.06, 1);
  });

  test('the drum gathers speed with a time constant of 4.1 s', async () => {
    expect(await speedAfter(4.1)).toBeCloseTo(5.96 - 5.36 / Math.E, 0.4);
  });

  test('the drum gathers speed through a long rest too', async () => {
    expect(await speedAfter(0, 20)).toBeCloseTo(5.96, 0.4);
  });
});

test('ensemble turns one tone into two unlike channels, with a slow and a fast sway', async () => {
  const [left, right] = await through('ensemble', tone(1000, 7), { mix: 1 });
  const { cents } = follow(between(left, 0.1, 7), 1000);
  expect(swing(cents, 0.6) / centsOfSlope(2 * Math.PI * 0.6 * 0.0018)).toBeCloseTo(1, 0.5);
  expect(swing(cents, 6.1) / centsOfSlope(2 * Math.PI * 6.1 * 0.00016)).toBeCloseTo(1, 0.5);
  expect(dB(rms(sum([1, left], [-1, right])) / rms(left))).toBeGreaterThan(0);
});

test.each(['ensemble', 'chorus'])('%s leaves no hole in the bass', async (name) => {
  for (let key = 28; key < 60; key += 2) {
    const input = tone(440 * 2 ** ((key - 69) / 12), 3.3, 0.1, 8000);
    for (const side of await through(name, input, {}, { rate: 8000 })) {
      expect(Math.abs(dB(rms(side) / rms(input))), `key ${key}`).toBeLessThan(3.5);
    }
  }
});

test("chorus sways its copy's pitch by the slope of its delay, the right side later", async () => {
  const sides = await through('chorus', tone(1000, 2), { mix: 1, rate: 6, depth: 0.0005, spread: 180 });
  const [left, right] = sides.map((side) => follow(between(side, 0.1, 2), 1000).cents);
  expect(swing(left, 6) / centsOfSlope(2 * Math.PI * 6 * 0.0005)).toBeCloseTo(1, 1);
  expect(swing(sum([1, left], [1, right]), 6)).toBeLessThan(1);
});

test.each([
  [5, 20, 0, 20],
  [1, 50, 0, 50],
  [5, 20, 1, 50],
])('vibrato at %f Hz, depth %i and mod wheel %i swings %i cents', async (rate, depth, modwheel, wanted) => {
  const [output] = await through('vibrato', tone(1000, 1.5), { rate, depth }, { modwheel });
  expect(Math.max(...follow(between(output, 0.1, 1.5), 1000).cents)).toBeCloseTo(wanted, 0);
});

describe('flanger', () => {
  test.each([
    ['1 + a z^-d', 0],
    ['1 / (1 - a z^-d)', 0.7],
  ])('at rest has the peaks and notches of %s', async (_, feedback) => {
    const [left] = await through('flanger', impulse(0.2), { shortest: 0.001, sweep: 0, depth: 0.7, feedback });
    const wanted = feedback
      ? filtered(impulse(0.2), { 0: 1 }, { 48: -0.7 })
      : filtered(impulse(0.2), { 0: 1, 48: 0.7 });
    for (const hz of [2000, 2250, 2500, 9000]) {
      expect(gainDb(left, hz) - dB(rms(left))).toBeCloseTo(gainDb(wanted, hz) - dB(rms(wanted)), 0.8);
    }
  });

  test('sweeps its delay by D/2 (1 - cos)', async () => {
    const [left] = await through('flanger', tone(500, 1, 1), { rate: 1, sweep: 0.002, depth: 1, feedback: 0 });
    const wave = (time) => Math.sin(2 * Math.PI * 500 * time) * Math.SQRT1_2;
    const wanted = signal(1, (time) => wave(time) + wave(time - 0.0005 - 0.001 * (1 - Math.cos(2 * Math.PI * time))));
    expect(errorDb(between(left, 0.01, 1), between(wanted, 0.01, 1))).toBeLessThan(-35);
  });
});

describe('tremolo', () => {
  test('adds two sidebands of half its depth', async () => {
    const [left] = await through('tremolo', tone(1000, 1), { rate: 10, depth: 0.8 });
    for (const hz of [990, 1010]) expect(level(left, hz) / level(left, 1000)).toBeCloseTo(0.4, 3);
  });

  test.each([0, 1])('pans at a spread of 180°, and keeps its power at a chop of %i', async (chop) => {
    const input = tone(1000, 1);
    const [left, right] = await through('tremolo', input, { depth: 1, spread: 180, chop });
    const { levels } = follow(sum([1, left], [1, right]), 1000);
    expect(dB(Math.max(...levels) / Math.min(...levels))).toBeLessThan(0.01);
    expect(dB(rms(left) / rms(input))).toBeCloseTo(0, 1);
  });
});

test.each([
  [0, 400],
  [1, 600],
])('ringmod with track %i, a fifth above A4, leaves only the tone ± %i Hz', async (track, carrier) => {
  const [output] = await through('ringmod', tone(1000, 0.5), { track }, { freq: 660 });
  for (const side of [-1, 1]) expect(level(output, 1000 + side * carrier)).toBeCloseTo(0.1 * Math.SQRT1_2, 4);
  expect(dB(level(output, 1000) / 0.1)).toBeLessThan(-90);
});
