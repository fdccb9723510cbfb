// How long the sound is gone when the audio process dies or hangs, and after a lost sound server is back.
//   npx tsx bench/recovery.ts [--server jack|pulse] [--times 3]
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { SCRIPT_FOLDER, serve } from './live/served.ts';
import { samplesIn, startSoundServer } from './live/sound-server.ts';
import { giveUp, summarise, waitFor } from './live/surroundings.ts';

const AUDIBLE = 0.01;
const STRIKE_MS = 20;
/** Longer than the sound server goes on playing what it was given before. */
const DRAIN_MS = 150;
const REST_MS = 1500;

const { values: options } = parseArgs({
  options: { server: { type: 'string', default: 'jack' }, times: { type: 'string', default: '3' } },
});

let soundMs = 0;
function hear(bytes: Buffer): void {
  if (samplesIn(bytes).some((sample) => Math.abs(sample) > AUDIBLE)) soundMs = performance.now();
}

let soundServer = await startSoundServer(options.server);
let ear = soundServer.listen().on('data', hear);

// It is silent by default, so any sound shows that the rig's values came back too.
fs.writeFileSync(path.join(SCRIPT_FOLDER, 'knob.ein'), '#param gain 0 1 0\ny = gain * cos(two_PI * phase);\n');
const server = await serve(soundServer.env, ['--instrument', 'knob']);
server.send({ type: 'param', channel: 1, name: 'gain', value: 0.1 });
setInterval(() => server.send({ type: 'midi', data: [0x80, 60, 0, 0x90, 60, 100] }), STRIKE_MS);
await waitFor('the first sound', () => soundMs);

function signalAudioProcess(signal: NodeJS.Signals): void {
  const pid = Number(spawnSync('pgrep', ['-P', String(server.pid), '-x', 'einmu audio']).stdout);
  if (!pid) giveUp('The server has no audio process.');
  process.kill(pid, signal);
}

/** Each resolves at the moment from which the silence counts. */
const mishaps: Record<string, () => Promise<unknown>> = {
  'The audio process is killed': async () => signalAudioProcess('SIGKILL'),
  'The audio process hangs': async () => signalAudioProcess('SIGSTOP'),
  async 'The sound server is back'() {
    // A JACK client that outlives its server can be woken by the next, and repeat its last block.
    ear.destroy();
    await soundServer.stop();
    await sleep(REST_MS * (1 + Math.random()));
    soundServer = await startSoundServer(options.server);
    ear = soundServer.listen().on('data', hear);
  },
};

for (const [name, happen] of Object.entries(mishaps)) {
  const silencesMs: number[] = [];
  while (silencesMs.length < Number(options.times)) {
    await sleep(REST_MS);
    await happen();
    const fromMs = performance.now();
    await waitFor('the sound to return', () => soundMs > fromMs + DRAIN_MS);
    silencesMs.push(soundMs - fromMs);
  }
  console.log(`${name}: ${summarise(silencesMs)}`);
}
await server.stop();
process.exit();
