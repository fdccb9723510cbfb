import { expect, test } from 'vitest';
import { Tuner } from '../../src/analysis/pitch/index.ts';
import { drawFace } from '../../src/cli/tune-needle.ts';
import { record, string } from '../analysis/pitch/signals.ts';
import { einmu } from '../support/command.ts';
import { floatWav } from '../support/file-bytes.ts';
import { scratchFolder } from '../support/scratch.ts';

const RATE = 11_025;
const TWO_NOTES = record(1.6, RATE, string(110 * 2 ** (-20 / 1200), { mutedAt: 1 }), string(196, { at: 1.1 }));
const tune = (channels, ...args) =>
  einmu(scratchFolder({ 'a.wav': floatWav(RATE, ...channels) })(), 'tune', 'a.wav', ...args);

test('each note of a recording gets a line', () => {
  const lines = tune([TWO_NOTES], '--tuning', 'guitar').stdout.trimEnd().split('\n');
  expect(lines).toEqual([
    expect.stringMatching(/string 5 +A2 +-20\.0 cents +108\.74 Hz +flat: tune up$/),
    expect.stringMatching(/string 3 +G3 +\+0\.0 cents +196\.00 Hz +in tune$/),
  ]);
});

test('JSON gives the longest note, even from channels of opposite polarity', () => {
  const result = JSON.parse(tune([TWO_NOTES, TWO_NOTES.map((sample) => -sample)], '--json').stdout);
  expect(result).toMatchObject({ note: 'A2', cents: expect.closeTo(-20, 1) });
  expect(result.frames.length).toBeGreaterThan(1.6 * 30);
});

test('a tuning that does not exist is a usage error', () => {
  expect(tune([TWO_NOTES], '--tuning', 'lute')).toMatchObject({ status: 2, stderr: expect.stringContaining('"lute"') });
});

test.each([
  [-10, '-10'],
  [0, '0'],
  [50 - 1e-2, '+50'],
])('at %d cents the needle stands under the label %s', (cents, label) => {
  const tuner = new Tuner(RATE, { tuning: 'guitar' });
  const reading = tuner.push(record(0.6, RATE, string(110 * 2 ** (cents / 1200)))).at(-1);
  for (const columns of [40, 80, 200]) {
    const lines = drawFace({ reading, targets: tuner.targets, status: '', columns, colour: false });
    const column = lines.find((line) => line.includes('█')).indexOf('█');
    expect(lines[4].slice(column - 1, column + 2).trim()).toBe(label);
  }
});
