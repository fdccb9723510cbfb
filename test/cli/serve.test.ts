import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { remoteFor } from '../../server/addresses.ts';
import { drawQr } from '../../src/cli/serve-output.ts';
import { connect, eventually, GAIN } from '../server/harness.ts';
import { COMMAND, einmu } from '../support/command.ts';
import { readWav } from '../support/read-wav.ts';
import { scratchFolder } from '../support/scratch.ts';

const FLAGS = '--port 0 --instruments . --instrument a --state rig.json --audio null --midi none'.split(' ');

async function serve(...flags: string[]) {
  const at = scratchFolder({ 'a.ein': GAIN });
  const child = spawn(process.execPath, [COMMAND, ...FLAGS, ...flags], { cwd: at() });
  onTestFinished(() => child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
    });
  }
  const url = await eventually(() => /ready at (\S+)\n/.exec(output)[1]);
  return { at, child, url, output: () => output };
}

test.each(['SIGINT', 'SIGTERM'])('%s saves the rig and completes the recording', async (signal) => {
  const { at, child, url } = await serve('--record', 'out.wav');
  const client = await connect(url);
  client.midi(0x90, 69, 100);
  await client.sounds(440);
  await client.ask({ type: 'param', channel: 1, name: 'gain', value: 0.2 });
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(JSON.parse(fs.readFileSync(at('rig.json'), 'utf8')).rig.parts[0].instrument.params).toEqual({ gain: 0.2 });
  expect(readWav(at('out.wav')).channels[0].some((sample) => sample > 0.02)).toBe(true);
});

test('the terminal shows diagnostics, and the token only in the address and its QR code', async () => {
  const { at, url, output } = await serve('--token');
  const client = await connect(url);
  await fetch(url.replace('/?', '/missing?'));
  await client.after(() => fs.writeFileSync(at('a.ein'), '\ny = ;'), { type: 'diagnostics' });
  await eventually(() => expect(output()).toMatch(/a\.ein:2:5: .*\n {2}y = ;\n {6}\^/));
  expect(output().split(new URL(url).searchParams.get('token'))).toHaveLength(2);
  expect(output()).toContain(drawQr(remoteFor(url).qr).join('\n'));
});

test('a second server on the same port says so, and touches nothing', async () => {
  const { port } = new URL((await serve()).url);
  const at = scratchFolder({ 'out.wav': 'precious' });
  expect(einmu(at(), ...FLAGS, '--port', port, '--record', 'out.wav')).toEqual({
    status: 1,
    stdout: '',
    stderr: `einmu: port ${port} on 127.0.0.1 is in use, perhaps by another einmu: stop that, or choose another with --port\n`,
  });
  expect(fs.readdirSync(at())).toEqual(['out.wav']);
  expect(fs.readFileSync(at('out.wav'), 'utf8')).toBe('precious');
});

test.each([
  ['--instrument orgn', `there is no script named "orgn"; did you mean 'organ'?`],
  ['--instruments a.ein', 'a.ein is not a folder'],
  ['--record no/out.wav', 'cannot write no/out.wav: no such file or folder'],
  ['--token short', 'a token has 8 to 200 letters'],
])('%s ends with a message', (flags, message) => {
  const run = einmu(scratchFolder({ 'a.ein': GAIN })(), ...FLAGS, ...flags.split(' '));
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});
