import { expect, test } from 'vitest';
import { einmu } from '../support/command.ts';
import { scratchFolder } from '../support/scratch.ts';

const FILES = {
  'good.ein': '#param level 0 1 0.1\ny = level * sin(two_PI * phase);',
  'ahead.mu': '#input x from "absent.wav"\n#output o to "o.wav" length 9 datatype int16\no(n) = x(n + 5)',
  'typo.ein': 'y = frq;',
  'endless.ein': 'y = 0;\nwhile (t >= 0) y += 1;',
  'lonely.ein': '#fx "nowhere"\ny = 0;',
};

test('it reports on every script, and fails if any does', () => {
  const { status, stdout, stderr } = einmu(scratchFolder(FILES)(), 'check', 'absent.ein', ...Object.keys(FILES));
  expect([status, stdout]).toEqual([1, 'good.ein: ok\nahead.mu: ok\n']);
  expect(stderr.match(/^[^\s:]+:\d*/gm)).toEqual(['einmu:', 'typo.ein:1', 'endless.ein:2', 'lonely.ein:1']);
});

test('--json gives diagnostics and declarations', () => {
  const { stdout, stderr } = einmu(scratchFolder(FILES)(), 'check', 'good.ein', 'typo.ein', '--json');
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toMatchObject({
    ok: false,
    scripts: [
      { file: 'good.ein', ok: true, info: { params: [{ name: 'level' }] } },
      { file: 'typo.ein', ok: false, diagnostics: [{ line: 1, column: 5, severity: 'error' }] },
    ],
  });
});

test.each([
  ['ir', /sin\(/],
  ['wat', /^\(module[\s\S]*f64x2/],
])('--emit %s prints it alone', (form, pattern) => {
  const run = einmu(scratchFolder(FILES)(), 'check', 'good.ein', '--emit', form);
  expect(run).toEqual({ status: 0, stdout: expect.stringMatching(pattern), stderr: '' });
});
