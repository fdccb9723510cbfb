import { expect, test } from 'vitest';
import { einmu } from '../support/command.ts';
import { scratchFolder } from '../support/scratch.ts';

const FILES = {
  'fifth.scl': 'Fifth and \x1b[2Joctave\n2\n3/2\n2/1\n',
  'gaps.kbm': '3\n0\n127\n60\n60\n200.0\n2\n0\nx\n1\n',
  'bad.scl': '! bad.scl\nBad\n2\n3/2\noctave\n',
};
const scale = (...args: string[]) => einmu(scratchFolder(FILES)(), 'scale', ...args);

test('the table gives each key its degree, its frequency and the nearest note', () => {
  const { stdout } = scale('fifth.scl', '--kbm', 'gaps.kbm');
  expect(stdout).toMatch(/\n 61 +C#4 +silent\n 62 +D4 +1 +300\.0000 +D4 +\+36\.95\n/);
  expect(stdout).not.toContain('\x1b');
});

test('a temperament takes a root and a pitch', () => {
  const { hz } = JSON.parse(scale('meantone', '--root', 'D', '--a4', '415', '--json').stdout);
  expect([hz.length, hz[69], hz[70 + 8] / hz[74]]).toEqual([128, 415, expect.closeTo(5 / 4, 12)]);
});

test('a bad file is refused with its line and cause', () => {
  expect(scale('bad.scl', '--json')).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('bad.scl:5: expected pitch 2 of 2'),
  });
});
