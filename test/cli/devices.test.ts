import { expect, test } from 'vitest';
import { formatDevices } from '../../src/cli/devices.ts';
import { type DeviceFacts, judgeDevices, judgeScriptFolder, judgeStateFile } from '../../src/cli/doctor-findings.ts';
import { einmu } from '../support/command.ts';
import { scratchFolder } from '../support/scratch.ts';

const card = { name: 'system', driver: 'JACK', channels: 2, rate: 48000, isDefault: true };
const ready: DeviceFacts = {
  devices: { outputs: [card], inputs: [card], midiInputs: ['Keys'], hasPortAudio: true, hasMidi: true, problems: [] },
  output: { audio: 'system', driver: 'JACK', rate: 48000, bufferFrames: 128 },
  priority: 'real-time',
  platform: 'linux',
};

test('devices marks what auto takes', () => {
  expect(formatDevices({ ...ready.devices, inputs: [] })).toBe(`Audio outputs (--audio NAME)
  system  (JACK, 2 channels, 48000 Hz)  <- auto
  browser  (plays in the page)
  null  (real time, with no sound)

Audio inputs
  none

MIDI inputs (--midi NAME)
  Keys
`);
});

test('devices --json prints one value, and none of the native libraries’ noise', () => {
  const { status, stdout, stderr } = einmu(scratchFolder()(), 'devices', '--json');
  expect([status, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout)).toMatchObject({ outputs: expect.any(Array), midiInputs: expect.any(Array) });
});

test('doctor has nothing to say against a machine that is ready', () => {
  expect(judgeDevices(ready).filter(({ verdict }) => verdict !== 'ok')).toEqual([]);
});

test.each([
  ['Audio output', { output: 'none was found', devices: { ...ready.devices, outputs: [] } }, 'libasound2-plugins'],
  ['Audio output', { output: 'it is busy' }, '--audio'],
  ['Latency', { output: { audio: 'default', driver: 'ALSA', rate: 48000, bufferFrames: 256 } }, 'pw-jack einmu'],
  ['Audio input', { devices: { ...ready.devices, hasPortAudio: false } }, 'C++ compiler'],
  ['MIDI', { devices: { ...ready.devices, hasMidi: false } }, 'modprobe snd-seq'],
  ['MIDI', { devices: { ...ready.devices, midiInputs: ['Midi Through Port-0'] } }, 'Plug one in'],
  ['Priority', { priority: 'normal' as const }, 'rtprio'],
])('doctor names a fix for %s', (topic, change, fix) => {
  const problems = judgeDevices({ ...ready, ...change }).filter(({ verdict }) => verdict !== 'ok');
  expect(problems).toMatchObject([{ topic, fix: expect.stringContaining(fix) }]);
});

test('doctor accepts folders that can be made, and refuses a rig that is a folder', () => {
  const at = scratchFolder();
  expect(judgeScriptFolder(at('a/b')).found).toBe(`${at('a/b')} (made when first needed)`);
  expect(judgeStateFile(at())).toMatchObject({ verdict: 'error', found: `${at()} is a folder` });
});

test('doctor exits 1 when the rig cannot be saved', () => {
  const at = scratchFolder({ file: '' });
  const { status, stdout, stderr } = einmu(at(), 'doctor', '--state', at('file/rig.json'));
  expect([status, stderr]).toEqual([1, '']);
  expect(stdout).toContain(`error    Rig           ${at('file')} is not a folder\n`);
});
