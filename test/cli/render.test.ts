import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { COMMAND, einmu } from '../support/command.ts';
import { readWav } from '../support/read-wav.ts';
import { scratchFolder } from '../support/scratch.ts';

test('with no -o it writes NAME.wav here, as int24, and says so', () => {
  const at = scratchFolder({ 'in/Mon écho.EIN': 'y = 0.5;' });
  expect(einmu(at(), 'render', 'in/Mon écho.EIN')).toEqual({
    status: 0,
    stdout: 'Mon écho.wav: 2.00 s, 48000 Hz, mono, int24, peak -6.0 dBFS\n',
    stderr: '',
  });
  expect(readWav(at('Mon écho.wav')).channels[0][95999]).toBe(0.5);
});

test('--json leaves stdout to one value, and warnings to stderr', () => {
  const at = scratchFolder({ 'a.ein': 'y = 0.1 * sin(two_PI * freq * t / sr);' });
  const { stdout, stderr } = einmu(at(), 'render', 'a.ein', '--note', 'A4', '--seconds', '0.5', '--json');
  expect(JSON.parse(stdout)).toMatchObject({ frames: 24000, rate: 48000, notes: 1, peakVoices: 1, midiSeconds: 1 });
  expect(stderr).toMatch(/^a\.ein:1:\d+: warning: /);
});

test('a script error shows its line and a caret, and exits 1', () => {
  const run = einmu(scratchFolder({ 'a.ein': 'y = sin(frq);' })(), 'render', 'a.ein', '--json');
  expect(run).toMatchObject({ status: 1, stdout: '' });
  expect(run.stderr).toMatch(/^a\.ein:1:9: .*'freq'\?\n {2}y = sin\(frq\);\n {10}\^\n$/);
});

test('-o - leaves stdout to the file', () => {
  const at = scratchFolder({ 'a.ein': 'y = 0.5;' });
  const { stdout, stderr } = spawnSync(process.execPath, [COMMAND, 'render', 'a.ein', '-o', '-'], { cwd: at() });
  expect(stderr.toString()).toMatch(/^-: 2\.00 s/);
  expect(fs.readdirSync(at())).toEqual(['a.ein']);
  fs.writeFileSync(at('piped.wav'), stdout);
  expect(readWav(at('piped.wav')).channels[0][95999]).toBe(0.5);
});

test('the default name never replaces the input', () => {
  const at = scratchFolder({ 'a.ein': 'y = 0.5;' });
  einmu(at(), 'render', 'a.ein');
  const run = einmu(at(), 'render', 'a.ein', '--input', 'a.wav');
  expect(run).toEqual({ status: 1, stdout: '', stderr: 'einmu: a.wav is the input; name the output with -o\n' });
});

test.skipIf(process.platform === 'win32')('an interrupt leaves no file behind', async () => {
  const at = scratchFolder({ 'a.ein': 'y = noise();' });
  const child = spawn(process.execPath, [COMMAND, 'render', 'a.ein', '--seconds', '36000'], { cwd: at() });
  const exited = once(child, 'exit');
  await expect.poll(() => fs.readdirSync(at()).length, { timeout: 30_000 }).toBe(2);
  child.kill('SIGINT');
  expect([(await exited)[0], fs.readdirSync(at())]).toEqual([130, ['a.ein']]);
});
