// A real sound server of the benchmark's own, with no sound card behind it.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { giveUp, launch, SCRATCH, waitFor } from './surroundings.ts';

export interface SoundServer {
  /** For programs that should play to it. */
  env: NodeJS.ProcessEnv;
  /** Mono float32, as the server delivers it. */
  listen(): Readable;
}

const SOCKET = path.join(SCRATCH, 'pulse.socket');
const env: NodeJS.ProcessEnv = {
  ...process.env,
  HOME: SCRATCH,
  XDG_RUNTIME_DIR: SCRATCH,
  PULSE_SERVER: `unix:${SOCKET}`,
  // JACK keeps a table of eight names for the whole machine, and a name that was not freed can be used again.
  JACK_DEFAULT_SERVER: 'einmu-bench',
  JACK_NO_START_SERVER: '1',
};

async function startPulse(): Promise<SoundServer> {
  fs.writeFileSync(path.join(SCRATCH, '.asoundrc'), 'pcm.!default { type pulse }\n');
  const modules = [
    'module-null-sink sink_name=bench format=float32le rate=48000 norewinds=1',
    `module-native-protocol-unix auth-anonymous=1 socket=${SOCKET}`,
  ];
  const options = ['-n', '--use-pid-file=no', '--exit-idle-time=-1', ...modules.map((module) => `--load=${module}`)];
  launch('pulseaudio', options, env, 'pulseaudio libasound2-plugins');
  await waitFor('PulseAudio', () => fs.existsSync(SOCKET));
  const recording = [
    '--device=bench.monitor',
    '--channels=1',
    '--format=float32le',
    '--rate=48000',
    '--latency-msec=2',
  ];
  return { env, listen: () => launch('parec', recording, env, 'pulseaudio-utils').stdout as Readable };
}

async function startJack(): Promise<SoundServer> {
  const server = launch('jackd', ['-d', 'dummy', '--rate', '48000', '--period', '128'], env, 'jackd2 libportaudio2');
  server.stdout?.resume();
  await waitFor('JACK', () => spawnSync('jack_lsp', { env }).status === 0);
  const listen = (): Readable => {
    const listener = path.join(SCRATCH, 'jack-listener');
    const built = spawnSync('cc', [path.join(import.meta.dirname, 'jack-listener.c'), '-ljack', '-o', listener]);
    if (built.status !== 0) giveUp('The listener did not compile. On Debian: sudo apt install gcc libjack-jackd2-dev');
    return launch(listener, [], env).stdout as Readable;
  };
  return { env, listen };
}

export function startSoundServer(kind: string): Promise<SoundServer> {
  if (kind === 'pulse') return startPulse();
  return kind === 'jack' ? startJack() : giveUp(`There is no sound server called "${kind}": choose jack or pulse.`);
}
