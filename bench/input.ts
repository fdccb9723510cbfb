// The audio input on a real sound server: a steady sine goes through a part's effect, and to the server's tuner.
//   npx tsx bench/input.ts [--server jack|pulse] [--seconds 20]
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { cents, clickDb, level } from '../test/support/measure.ts';
import { SCRIPT_FOLDER, serve } from './live/served.ts';
import { RATE, samplesIn, startSoundServer, TONE_HZ } from './live/sound-server.ts';

const SETTLE_MS = 4000;
const WINDOW_FRAMES = RATE / 10;
/** The sine itself scores -90, and one lost sample -30. */
const CLICK_DB = -60;

const { values: options } = parseArgs({
  options: { server: { type: 'string', default: 'jack' }, seconds: { type: 'string', default: '20' } },
});

const soundServer = await startSoundServer(options.server);
const heard: Buffer[] = [];
soundServer.listen().on('data', (bytes: Buffer) => heard.push(bytes));

fs.writeFileSync(path.join(SCRIPT_FOLDER, 'half.ein'), '#effect\ny /= 2;\n');
const server = await serve(soundServer.env, []);
const readingsHz: number[] = [];
server.hear((message) => {
  if (message.type === 'reading' && message.hz) readingsHz.push(message.hz);
});
server.send({ type: 'select', channel: 1, instrument: null });
server.send({ type: 'addEffect', channel: 1, script: 'half' });
server.send({ type: 'setPart', channel: 1, settings: { audioInput: true } });
server.send({ type: 'subscribe', topics: ['tuner'] });
server.send({ type: 'setTuner', settings: { source: 'input' } });
await soundServer.feedTone();
await sleep(SETTLE_MS);

const before = await server.status();
heard.length = readingsHz.length = 0;
await sleep(1000 * Number(options.seconds));
const samples = samplesIn(Buffer.concat(heard));
const { underruns } = await server.status();
await server.stop();

const windows = Array.from({ length: samples.length / WINDOW_FRAMES }, (_, index) =>
  samples.subarray(index * WINDOW_FRAMES, (index + 1) * WINDOW_FRAMES + 3),
);
// A silent window scores NaN, and counts as broken.
const brokenAt = windows.flatMap((window, index) => (clickDb(window) < CLICK_DB ? [] : [index / 10]));
const errors = readingsHz.map((hz) => Math.abs(cents(hz, TONE_HZ)));
console.log(
  `Through the effect: level ${level(samples, TONE_HZ).toFixed(4)} of 0.1, sharpest corner ${clickDb(samples).toFixed(0)} dB`,
);
console.log(
  `Broken tenths of a second: ${brokenAt.length} of ${windows.length} [${brokenAt}]; ${underruns - before.underruns} underruns`,
);
console.log(`Tuner: ${errors.length} readings, the worst ${Math.max(...errors).toFixed(3)} cents off`);
process.exit();
