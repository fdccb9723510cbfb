import { describe, expect, test } from 'vitest';
import { impulseResponse } from '../../src/analysis/linear/flow-graph.ts';
import { locusOf } from '../../src/analysis/linear/locus.ts';
import { polesOf, responseOf } from '../../src/analysis/linear/response.ts';
import { modelOf, RATE, residual } from './models.ts';

const polesFor = (text: string) => polesOf(modelOf(text), RATE);
const each = (count: number, line: (k: number) => string) =>
  Array.from({ length: count }, (_, k) => line(k)).join('\n');
const string = (period: number, gain = 0.99) =>
  `tap 2 1\ny = (y + S2) / 2;\ny += ${gain / 2} * (S1 + S3);\ntap 1 ${period}\ntap 3 ${period + 1}`;
const RESONATOR =
  'float ring(float x, float w, float r) { float a, b; float v = x + 2*r*cos(w)*a - r*r*b; b = a; a = v; return v; }';

/** A feedback delay network, mixed by a Householder matrix or by one with no pattern. */
const network = (size: number, mix: (row: number, column: number) => number) =>
  [
    `float x = y;\n${each(size, (k) => `float d${k} = S${k + 1};`)}`,
    each(size, (row) => `y = x ${each(size, (k) => `+ ${mix(row, k)} * d${k}`)};\ntap ${row + 1} ${7 + 3 * row}`),
    `y = 0.3 * x ${each(size, (k) => `+ d${k} / ${k + 1}`)};`,
  ].join('\n');

const SYSTEMS = {
  'a string': string(50, 0.9),
  'allpasses round a loop':
    'float a, b; y += 0.6 * S1; float v = y + 0.5 * a; y = a - 0.5 * v; a = v; v = y - 0.3 * b; y = b + 0.3 * v; b = v;\ntap 1 31',
  'a bank of resonators': `${RESONATOR} float x = y; y = 0;\n${each(24, (k) => `y += ring(x, ${0.02 * (k + 1)}, 0.99);`)}`,
  'a small network': network(4, (row, k) => 0.8 * (Number(row === k) - 0.5)),
  'a dense network': network(16, (row, k) => Math.sin(row * row + 3 * k * k + row * k) / 7),
  'a delayed FIR': 'tap 1 5\ntap 2 9\ny = S1 - 3 * S2;',
};

describe.each(Object.entries(SYSTEMS))('%s', (_, text) => {
  const model = modelOf(text);
  const impulse = impulseResponse(model.graph, 20_000);
  const transform = (radians: number, weight = (_: number) => 1) =>
    [Math.cos, Math.sin].map((wave) =>
      impulse.reduce((sum, value, t) => sum + weight(t) * value * wave(-radians * t), 0),
    );

  test('its frequency response is the transform of its impulse response', () => {
    const { hz, magnitudeDb, phaseDegrees, groupDelaySamples } = responseOf(model, RATE, {
      points: 20,
      impulseFrames: 1,
    });
    for (let point = 1; point < hz.length - 1; point += Math.ceil(hz.length / 12)) {
      const radians = (2 * Math.PI * hz[point]) / RATE;
      const [[re, im], [rampRe, rampIm]] = [transform(radians), transform(radians, (t) => t)];
      expect(magnitudeDb[point]).toBeCloseTo(20 * Math.log10(Math.hypot(re, im)), 6);
      expect(Math.sin((phaseDegrees[point] * Math.PI) / 360 - Math.atan2(im, re) / 2)).toBeCloseTo(0, 7);
      expect(groupDelaySamples[point]).toBeCloseTo((rampRe * re + rampIm * im) / (re * re + im * im), 3);
    }
  });

  test('its poles, zeros and gain multiply out to the same', () => {
    const { poles, zeros, gain, polesAtOrigin, zerosAtOrigin, stability } = polesOf(model, RATE);
    expect(stability).toBe('stable');
    for (const radians of [0.03, 0.31, 1.7, 3]) {
      const factors = (roots) => roots.map(({ re, im }) => [Math.cos(radians) - re, Math.sin(radians) - im]);
      const logSize = (roots) => factors(roots).reduce((sum, [re, im]) => sum + Math.log(Math.hypot(re, im)), 0);
      const angle = (roots) => factors(roots).reduce((sum, [re, im]) => sum + Math.atan2(im, re), 0);
      const size = gain * Math.exp(logSize(zeros) - logSize(poles));
      const turn = angle(zeros) - angle(poles) + (zerosAtOrigin - polesAtOrigin) * radians;
      const [re, im] = transform(radians);
      expect(Math.hypot(size * Math.cos(turn) - re, size * Math.sin(turn) - im) / Math.abs(size)).toBeLessThan(1e-7);
    }
  });
});

test('a comb’s poles are the roots of its gain, and it has no zeros but at the origin', () => {
  const { poles, zeros, zerosAtOrigin, order } = polesFor('y += 0.5 * S1;\ntap 1 10000');
  expect([order, poles.length, zeros.length, zerosAtOrigin]).toEqual([10_000, 10_000, 0, 10_000]);
  expect(poles[1].hz).toBeCloseTo(4.8, 9);
  expect(poles[1].radius).toBeCloseTo(0.5 ** 1e-4, 14);
  expect(poles[1].decaySeconds).toBeCloseTo((Math.log2(1000) * 10_000) / RATE, 6);
});

test('all 2,001 poles of a long string are different, and satisfy its equation', () => {
  const { poles } = polesFor(string(2000));
  expect(new Set(poles.map(({ hz }) => hz.toFixed(1))).size).toBe(2001);
  for (const pole of poles)
    expect(
      residual(pole, [
        [2001, 1],
        [1, -0.495],
        [0, -0.495],
      ]),
    ).toBeLessThan(1e-9);
});

test('repeated roots stay exact, in a cascade and in one sum', () => {
  const cascade = polesFor(`${RESONATOR}\n${each(12, () => 'y = ring(y, 0.01, 0.999);')}`);
  expect(cascade.poles).toHaveLength(24);
  for (const { radius } of cascade.poles) expect(radius).toBeCloseTo(0.999, 12);
  const binomial = polesFor(
    `${each(6, (k) => `tap ${k + 1} ${k + 1}`)}\ny += 6*S1 + 15*S2 + 20*S3 + 15*S4 + 6*S5 + S6;`,
  );
  expect(binomial.zeros.map(({ re, im }) => Math.hypot(re + 1, im) < 1e-9)).toEqual(Array(6).fill(true));
});

test.each([
  [string(30, 0.999), 'stable'],
  [string(30, 1), 'marginal'],
  [string(30, 1.001), 'unstable'],
  [string(4000, 0.999), 'stable'],
  [string(4000, 1), 'marginal'],
  [string(4000, 1.001), 'unstable'],
])('stability %#: %j is %s', (text, stability) => {
  expect(responseOf(modelOf(text), RATE, { points: 2, impulseFrames: 1 }).stability).toBe(stability);
});

test('a sharp resonance is drawn at its full height', () => {
  const { hz, magnitudeDb } = responseOf(modelOf('y -= 0.9999 * S1;\ntap 1 37'), RATE, { points: 50 });
  expect(magnitudeDb[hz.findIndex((value) => Math.abs(value - RATE / 74) < 1e-6)]).toBeCloseTo(80, 6);
});

test.each(['float s; s += y; y = s;', 'float s; s = y + 9 * s; y = s;', 'tap 1 8\nfloat s; s += y - S1; y = s;'])(
  'the response of %j survives JSON',
  (text) => {
    const response = responseOf(modelOf(text), RATE, { impulseFrames: 2000 });
    expect(JSON.stringify(response)).not.toContain('null');
  },
);

test('past the limit on the order there is a response, but no poles', () => {
  const model = modelOf('y += 0.5 * S1;\ntap 1 30000');
  expect(responseOf(model, RATE)).toMatchObject({ order: 30_000, stability: 'stable' });
  expect(() => polesOf(model, RATE)).toThrow('the order is 30000, and the limit is 12000');
});

test('a network too large to solve is refused at once', () => {
  const text = SYSTEMS['a dense network'].replace(
    /tap (\d+) (\d+)/g,
    (_, tap, length) => `tap ${tap} ${length}${tap}9`,
  );
  expect(() => responseOf(modelOf(text), RATE)).toThrow('too large to solve');
});

describe('the root locus of a plucked string, with p = 30 and G = 0.99', () => {
  const text = '#param u -2 0 -1\nfloat r = 0.99 / (1 - u);\ny += S1;\ntap 2 1\ny = r * y - u * r * S2;\ntap 1 30';
  const sweep = { param: 'u', valueAt: (share) => -2 + 1.9 * share, isContinuous: true };
  const locus = (steps: number) => locusOf((u) => modelOf(text, { params: [u] }), RATE, { ...sweep, steps });
  const { branches, values, stability } = locus(39);

  test('every pole satisfies z(z^p - G) - u(z^(p+1) - G) = 0', () => {
    expect(branches).toHaveLength(31);
    for (const branch of branches) {
      for (const [step, u] of values.entries()) {
        expect(
          residual(branch[step], [
            [31, 1 - u],
            [1, -0.99],
            [0, 0.99 * u],
          ]),
        ).toBeLessThan(1e-12);
      }
    }
    expect(new Set(stability)).toEqual(new Set(['stable']));
  });

  test('each harmonic keeps its own branch, and rises towards the series as the zero nears the origin', () => {
    const harmonics = branches
      .filter(([pole]) => pole.im > 0)
      .map((branch) => branch.map(({ re, im }) => (30 * Math.atan2(im, re)) / (2 * Math.PI)));
    for (const [index, path] of harmonics.slice(0, 14).entries()) {
      expect(path).toEqual(path.toSorted((a, b) => a - b));
      expect(path[0]).toBeGreaterThan(((index + 1) * 30) / 31);
      expect(path.at(-1)).toBeLessThan(index + 1);
    }
  });

  test('three steps arrive where many do', () => {
    const ends = (paths) => paths.slice(1, 29).map((path) => path.at(-1).re.toFixed(9));
    expect(ends(locus(3).branches)).toEqual(ends(branches));
  });
});

test('branches begin and end as the order changes', () => {
  const text = '#param n 2 5 2 steps\nif (!t) L1 = n;\ny += S1 / 2;\ntap 1 9';
  const sweep = { param: 'n', valueAt: (share) => Math.round(2 + 3 * share), steps: 4, isContinuous: false };
  const { branches } = locusOf((n) => modelOf(text, { params: [n] }), RATE, sweep);
  expect([0, 1, 2, 3].map((step) => branches.filter((branch) => branch[step]).length)).toEqual([2, 3, 4, 5]);
});
