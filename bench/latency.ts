// Key to sound: from sending a note over the WebSocket until a recorder on the sound server reads its first sample.
//   npx tsx bench/latency.ts [--server jack|pulse] [--buffer FRAMES] [--notes 100]
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { SCRIPT_FOLDER, serve } from './live/served.ts';
import { samplesIn, startSoundServer } from './live/sound-server.ts';
import { summarise, waitFor } from './live/surroundings.ts';

const AUDIBLE = 0.001;

const { values: options } = parseArgs({
  options: {
    server: { type: 'string', default: 'jack' },
    buffer: { type: 'string' },
    notes: { type: 'string', default: '100' },
  },
});

const soundServer = await startSoundServer(options.server);
let onsetMs: number | null = null;
let soundMs = 0;
soundServer.listen().on('data', (bytes: Buffer) => {
  if (!samplesIn(bytes).some((sample) => Math.abs(sample) > AUDIBLE)) return;
  soundMs = performance.now();
  onsetMs ??= soundMs;
});

// A cosine is at its peak on its first sample.
fs.writeFileSync(path.join(SCRIPT_FOLDER, 'edge.ein'), 'y = 0.25 * cos(two_PI * phase);\n');
const buffer = options.buffer ? ['--buffer', options.buffer] : [];
const server = await serve(soundServer.env, ['--instrument', 'edge', ...buffer]);
await sleep(2000);

const delaysMs: number[] = [];
while (delaysMs.length < Number(options.notes)) {
  onsetMs = null;
  const keyMs = performance.now();
  server.send({ type: 'midi', data: [0x90, 60, 100] });
  delaysMs.push((await waitFor('the note', () => onsetMs)) - keyMs);
  server.send({ type: 'midi', data: [0x80, 60, 0] });
  await waitFor('silence', () => performance.now() - soundMs > 50);
  // Notes should fall anywhere within a period.
  await sleep(20 * Math.random());
}

const { driver, bufferFrames, underruns } = await server.status();
console.log(`${options.server} through ${driver}, blocks of ${bufferFrames} frames`);
console.log(`Key to sound: ${summarise(delaysMs)}; ${underruns} underruns`);
await server.stop();
process.exit();
