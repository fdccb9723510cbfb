import { describe, expect, test } from 'vitest';
import { impulseResponse } from '../../src/analysis/linear/flow-graph.ts';
import { interpret } from '../support/reference.ts';
import { largestDifference, modelOf, programOf, traced } from './models.ts';

const FRAMES = 600;
const lines = (...parts: string[]) => parts.join('\n');
const LOOP = lines('y += 0.9 * S1;', 'tap 2 1', 'y = (y + S2) / 2;', 'tap 1 40');

describe('a filter’s model has the impulse response of the script', () => {
  test.each([
    ['a gain', 'y = -y / 4;'],
    ['a feedforward tap', lines('tap 1 17', 'y -= 0.5 * S1;')],
    ['a loop', LOOP],
    ['state in variables', 'float low, band; low += 0.2 * band; band += 0.2 * (y - low - 0.5 * band); y = low;'],
    ['set-up in the first sample', 'float g, s; if (!t) g = exp(-freq / sr); s = y + g * s; y = s;'],
    ['a static initialiser', 'static float g = 0.25; float s; s += g * (y - s); y = s;'],
    ['functions', 'float pole(float x, float g) { float s; s += g * (x - s); return s; } y = pole(pole(y, 0.3), 0.1);'],
    ['a shortened tap', lines('if (!t) L1 = 23;', 'y += 0.7 * S1;', 'tap 1 5000')],
    ['an interpolated delay', lines('y += 0.7 * delayed(1, 20.25);', 'tap 1 100')],
    ['a ring made by hand', 'float b[90]; int i; y += 0.8 * b[i]; b[i] = y; if (++i == 90) i = 0;'],
    ['a ring indexed by time', 'float b[64]; b[t & 63] = y; y += b[(t + 14) & 63];'],
    [
      'a shift register',
      'float b[20]; for (int k = 19; k > 0; k--) b[k] = b[k-1]; b[0] = y; y = 0; for (int k = 0; k < 20; k++) y += b[k] / (k + 1);',
    ],
    [
      'a rotating convolution',
      'float b[9]; b[t % 9] = y; y = 0; for (int k = 0; k < 9; k++) y += b[k] * (1 + (t + 9 - k) % 9);',
    ],
    [
      'a long rotating convolution',
      'float b[50]; b[t % 50] = y; y = 0; for (int k = 0; k < 50; k++) y += b[k] * (1 + (t + 50 - k) % 50);',
    ],
    ['a guard that changes nothing', lines('tap 1 100', 'if (t >= 100) y += S1;')],
    ['a constant against denormals', 'float s; s = y + 0.5 * s + 1e-20; y = s;'],
    ['a distortion that is mixed out', lines('#param drive 0 1 0', 'y += drive * tanh(y);')],
    ['a meter that is not heard', 'float peak; peak = fmax(peak, fabs(y)); y *= 2;'],
    [
      'a modulated delay that nothing feeds',
      lines('float x = y; y = 0;', 'tap 1 50', 'y = x + delayed(1, 10 + sin(t / 90.));'),
    ],
    [
      'a modulation of no depth',
      lines('#param depth 0 1 0', 'tap 1 50', 'y = delayed(1, 10 + depth * sin(t / 900.));'),
    ],
  ])('%s', (_, text) => {
    const program = programOf(text);
    const [expected] = interpret(program, FRAMES, { inputs: program.info.inputs.map(() => [1]) });
    const { graph, input } = modelOf(text);
    expect(input).toBe('the audio input');
    expect(largestDifference(impulseResponse(graph, FRAMES), expected)).toBeLessThan(1e-12);
  });
});

describe('a burst is replaced by the input', () => {
  const expected = impulseResponse(modelOf(LOOP).graph, FRAMES);
  test.each([
    ['an impulse', 'y = t == 0;', 'the impulse on line 1'],
    ['noise for a period', 'if (t < 40) y = rrand(); else y = 0;', 'the excitation on line 1'],
    ['noise under a falling exponential', 'y = noise() * exp(-t / 30.);', 'the excitation on line 1'],
    [
      'noise under a recursive envelope',
      'float e; if (!t) e = 1; e *= 0.9; y = e * noise();',
      'the excitation on line 1',
    ],
    ['noise timed by a real counter', 'float n; n += 1; y = n < 100 ? noise() : 0;', 'the excitation on line 1'],
    ['a late click', 'y = t == 300;', 'the excitation on line 1'],
    ['noise without end', 'y = noise();', 'the noise on line 1'],
  ])('%s', (_, excitation, description) => {
    const { graph, input } = modelOf(lines(excitation, LOOP));
    expect(input).toBe(description);
    expect(largestDifference(impulseResponse(graph, FRAMES), expected)).toBeLessThan(1e-9);
  });

  test('one that shuts out the feedback while it lasts', () => {
    const { graph } = modelOf(lines('if (t < 100) y = noise(); else y = 0.5 * S1;', 'tap 1 40'));
    expect(impulseResponse(graph, 81).filter(Boolean)).toEqual([1, 0.5, 0.25]);
  });
});

test.each([
  ['an oscillator', 'float a, b; if (!t) { a = 1; b = 0.5; } y = 1.9 * a - b; b = a; a = y;'],
  [
    'an array of noise',
    'float b[30]; int i; if (!t) for (int k = 0; k < 30; k++) b[k] = noise(); y = b[i]; b[i] = (y + b[(i + 1) % 30]) / 2; i = (i + 1) % 30;',
  ],
  ['a tap with one cell set', lines('if (!t) B1[70] = 1;', 'y = 0.9 * S1;', 'tap 1 80')],
])('state that is set at the start gives the script’s own sound: %s', (_, text) => {
  const [expected] = interpret(programOf(text), FRAMES);
  expect(largestDifference(impulseResponse(modelOf(text).graph, FRAMES), expected)).toBeLessThan(1e-9);
});

test('each side of a stereo effect can be driven and heard', () => {
  const text = 'float l = left; left = l + 2 * right; right = 4 * l + 8 * right;';
  const gain = (inputChannel, channel) => impulseResponse(modelOf(text, { inputChannel, channel }).graph, 1)[0];
  expect([gain('left', 'left'), gain('right', 'left'), gain('left', 'right'), gain('both', 'right')]).toEqual([
    1, 2, 4, 12,
  ]);
  expect(traced('left *= right;', { inputChannel: 'left' })).toMatchObject({ reason: 'nonlinear' });
});

test.each([
  ['y *= 2;\ny = tanh(y);\ny = fabs(y);', 'nonlinear', 2, 'a signal goes through tanh()'],
  ['y += S1 * y;\ntap 1 9', 'nonlinear', 1, 'two signals are multiplied'],
  ['y *= 2;\nif (y > 1) y = 1;', 'nonlinear', 2, 'a signal is compared'],
  ['y *= 2;\ny = (int) y;', 'nonlinear', 2, 'a signal is cut to a whole number'],
  ['tap 1 9\ny = delayed(1, y);', 'nonlinear', 2, 'the signal sets a delay'],
  ['#effect\ny += 0.1;\ny *= 2;', 'nonlinear', 2, 'a constant is added to the signal'],
  ['y = t == 0;\ny += sin(S1);\ntap 1 9', 'nonlinear', 2, 'a signal goes through sin()'],
  ['y *= 2;\ny *= sin(t / 5000.);', 'timeVarying', 2, 'a gain or a delay here changes with time'],
  [
    'tap 1 900\ny += delayed(1, 500 + 9 * sin(t / 5000.));',
    'timeVarying',
    2,
    'a gain or a delay here changes with time',
  ],
  ['y += S1 / 2;\ntap 1 900\nL1 = 100 + t / 3000;', 'timeVarying', 1, 'a gain or a delay here changes with time'],
  [
    'y *= 2;\nif (t > sr) y = 0;',
    'timeVarying',
    2,
    'this test changes its answer as time passes, and with it the way the signal goes',
  ],
  [
    'y *= 2;\nif (t % 9000 == 0) y = 0;',
    'timeVarying',
    2,
    'this test changes its answer as time passes, and with it the way the signal goes',
  ],
  ['y *= 2;\nif (t > 300 * sr) y = 0;', 'timeVarying', 2, 'this test changes its answer after 300 s'],
  [
    'float a = 2;\ny = sin(two_PI * phase);\ny *= a;',
    'timeVarying',
    2,
    'the value here keeps changing with time, whatever the input',
  ],
  ['y = 0.5;', 'noInput', 1, 'the output depends on no input, and on no earlier sample'],
])('%j is %s on line %i', (text, reason, line, message) => {
  const flaw = traced(text, {}, 8000);
  expect({ reason: flaw.reason, line: flaw.at?.line, message: flaw.message }).toEqual({ reason, line, message });
});

test('a fault is reported, not traced for ever', () => {
  expect(() => traced('float b[4]; y += b[t];')).toThrow('index 4 is out of range');
  expect(() => traced('while (1) {}')).toThrow('this loop does not end');
});
