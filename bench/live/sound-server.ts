// A real sound server of the benchmark's own, with no sound card behind it.
import { type ChildProcess, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { clickDb } from '../../test/support/measure.ts';
import { giveUp, launch, SCRATCH, waitFor } from './surroundings.ts';

export interface SoundServer {
  /** For programs that should play to it. */
  env: NodeJS.ProcessEnv;
  /** Mono float32, as the server delivers it. */
  listen(): Readable;
  /** Plays a steady sine of `TONE_HZ` into einmu's input, which must be open by now. */
  feedTone(): Promise<void>;
  stop(): Promise<void>;
}

export const RATE = 48_000;
/** That of JACK's example client. */
export const TONE_HZ = 240;

const TONE_SECONDS = 120;
/** A low sine scores under -70, and one lost sample about -30. */
const CLICK_DB = -55;
const SOCKET = path.join(SCRATCH, 'pulse.socket');
const env: NodeJS.ProcessEnv = {
  ...process.env,
  HOME: SCRATCH,
  XDG_RUNTIME_DIR: SCRATCH,
  PULSE_SERVER: `unix:${SOCKET}`,
  PULSE_SINK: 'bench',
  PULSE_SOURCE: 'tone.monitor',
  // JACK keeps a table of eight names for the whole machine, and a name that was not freed can be used again.
  JACK_DEFAULT_SERVER: 'einmu-bench',
  JACK_NO_START_SERVER: '1',
};

export const samplesIn = (bytes: Buffer): Float32Array =>
  new Float32Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 2);

/** Says which tenths of a second of a recorded sine hold a click or a gap. */
export function describeBreaks(samples: Float32Array): string {
  const frames = RATE / 10;
  const tenths = Array.from({ length: samples.length / frames }, (_, index) => index);
  // A silent tenth scores NaN, and counts as broken.
  const broken = tenths.filter((at) => !(clickDb(samples.subarray(at * frames, (at + 1) * frames + 3)) < CLICK_DB));
  return `${broken.length} of ${tenths.length} tenths of a second are broken${broken.length > 0 ? ` (${broken})` : ''}`;
}

async function stop(server: ChildProcess): Promise<void> {
  server.kill();
  await once(server, 'exit');
}

async function startPulse(): Promise<SoundServer> {
  fs.writeFileSync(path.join(SCRATCH, '.asoundrc'), 'pcm.!default { type pulse }\n');
  const modules = [
    ...['bench', 'tone'].map((name) => `module-null-sink sink_name=${name} format=float32le rate=${RATE} norewinds=1`),
    `module-native-protocol-unix auth-anonymous=1 socket=${SOCKET}`,
  ];
  const options = ['-n', '--use-pid-file=no', '--exit-idle-time=-1', ...modules.map((module) => `--load=${module}`)];
  const server = launch('pulseaudio', options, env, 'pulseaudio libasound2-plugins');
  await waitFor('PulseAudio', () => fs.existsSync(SOCKET));
  const format = ['--channels=1', '--format=float32le', `--rate=${RATE}`];
  const recording = ['--device=bench.monitor', '--latency-msec=2', ...format];
  return {
    env,
    listen: () => launch('parec', recording, env, 'pulseaudio-utils').stdout as Readable,
    async feedTone() {
      const file = path.join(SCRATCH, 'tone.raw');
      const sine = (_: unknown, n: number): number => 0.2 * Math.sin((2 * Math.PI * TONE_HZ * n) / RATE);
      fs.writeFileSync(file, Float32Array.from({ length: TONE_SECONDS * RATE }, sine));
      launch('pacat', ['--device=tone', ...format, file], env, 'pulseaudio-utils');
    },
    stop: () => stop(server),
  };
}

async function startJack(): Promise<SoundServer> {
  const listener = path.join(SCRATCH, 'jack-listener');
  const server = launch('jackd', ['-d', 'dummy', '--rate', `${RATE}`, '--period', '128'], env, 'jackd2 libportaudio2');
  const ports = (): string => String(spawnSync('jack_lsp', { env }).stdout);
  server.stdout?.resume();
  await waitFor('JACK', () => spawnSync('jack_lsp', { env }).status === 0);
  return {
    env,
    listen() {
      const source = path.join(import.meta.dirname, 'jack-listener.c');
      const isBuilt = fs.existsSync(listener) || spawnSync('cc', [source, '-ljack', '-o', listener]).status === 0;
      if (!isBuilt) giveUp('The listener did not compile. On Debian: sudo apt install gcc libjack-jackd2-dev');
      return launch(listener, [], env).stdout as Readable;
    },
    async feedTone() {
      launch('jack_simple_client', ['tone'], env, 'jackd2');
      const inputs = await waitFor("einmu's input", () => ports().match(/^PortAudio:in.*/gm));
      for (const input of inputs) {
        await waitFor('the tone', () => spawnSync('jack_connect', ['tone:output1', input], { env }).status === 0);
      }
    },
    stop: () => stop(server),
  };
}

export function startSoundServer(kind: string): Promise<SoundServer> {
  if (kind === 'pulse') return startPulse();
  return kind === 'jack' ? startJack() : giveUp(`There is no sound server called "${kind}": choose jack or pulse.`);
}
