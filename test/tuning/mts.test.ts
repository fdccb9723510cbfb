import { expect, test } from 'vitest';
import { decodeTuningMessage } from '../../src/tuning/index.ts';
import { cents, pitch } from '../support/measure.ts';
import { type Event, play } from '../support/play.ts';

const realTime = (...bytes: number[]) => [0xf0, 0x7f, 0x7f, ...bytes, 0xf7];
const setUp = (...bytes: number[]) => [0xf0, 0x7e, 0x00, ...bytes, 0xf7];
const NAME = Array(16).fill(0x20);
const EVERY_CHANNEL = [3, 0x7f, 0x7f];
/** Key 69 a quarter of a semitone up; the rest unchanged. */
const DUMP = Array.from({ length: 128 }, (_, key) => (key === 69 ? [69, 0x20, 0] : [0x7f, 0x7f, 0x7f])).flat();
const octave = (forA: number[], others: number[]) =>
  Array.from({ length: 12 }, (_, n) => (n === 9 ? forA : others)).flat();

test.each([
  ['a bulk dump', setUp(8, 1, 0, ...NAME, ...DUMP, 0), 25],
  ['a dump with a bank', setUp(8, 4, 0, 0, ...NAME, ...DUMP, 0), 25],
  ['a single-note change', realTime(8, 2, 0, 2, 60, 1, 0, 0, 69, 68, 0x40, 0), -50],
  ['a single-note change with a bank', realTime(8, 7, 0, 0, 1, 69, 81, 0, 1), 1200 + 100 / 2 ** 14],
  ['an octave dump of one byte', setUp(8, 5, 0, 0, ...NAME, ...octave([50], [64]), 0), -14],
  ['an octave dump of two bytes', setUp(8, 6, 0, 0, ...NAME, ...octave([0x60, 0], [0x40, 0]), 0), 50],
  ['an octave tuning of one byte', realTime(8, 8, ...EVERY_CHANNEL, ...octave([127], [64])), 63],
  ['an octave tuning of two bytes', realTime(8, 9, 0, 0, 1, ...octave([0, 0], [0x40, 0])), -100],
  ['an octave tuning for other channels', realTime(8, 8, 3, 0x7f, 0x7e, ...octave([127], [64])), 0],
  ['master fine tuning', realTime(4, 3, 0, 0x50), 25],
  ['master coarse tuning', realTime(4, 4, 0, 62), -200],
])('%s moves A4 by the right amount', async (_, bytes, expected) => {
  const { left } = await play('y = 0.1 * sin(two_PI * phase);', [[0, ...bytes] as Event, [0.01, 0x90, 69, 100]], {
    seconds: 0.4,
  });
  const hz = 440 * 2 ** (expected / 1200);
  expect(Math.abs(cents(pitch(left.subarray(4800), hz), hz))).toBeLessThan(0.003);
});

test.each([
  ['cut short', realTime(8, 2, 0, 2, 60, 1, 0, 0)],
  ['with no end', realTime(8, 2, 0, 1, 60, 1, 0, 0).slice(0, -1)],
  ['with a status byte inside', realTime(8, 2, 0, 1, 60, 0x90, 0, 0)],
  ['that asks for a dump', setUp(8, 0, 0)],
  ['for the master volume', realTime(4, 1, 0, 64)],
  ['of a manufacturer', [0xf0, 0x43, 0x10, 8, 2, 0, 1, 60, 1, 0, 0, 0xf7]],
])('a message %s changes nothing', (_, bytes) => {
  expect(decodeTuningMessage(Uint8Array.from(bytes))).toBeNull();
});
