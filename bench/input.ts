// The audio input on a real sound server: a steady sine goes through a part's effect, and to the server's tuner.
//   npx tsx bench/input.ts [--server jack|pulse] [--seconds 20]
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { cents, level } from '../test/support/measure.ts';
import { SCRIPT_FOLDER, serve } from './live/served.ts';
import { describeBreaks, samplesIn, startSoundServer, TONE_HZ } from './live/sound-server.ts';

const SETTLE_MS = 4000;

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

const errors = readingsHz.map((hz) => Math.abs(cents(hz, TONE_HZ)));
console.log(`Through the effect: level ${level(samples, TONE_HZ).toFixed(4)} of 0.1; ${describeBreaks(samples)}`);
console.log(`Underruns: ${underruns - before.underruns}`);
console.log(`Tuner: ${errors.length} readings, the worst ${Math.max(...errors).toFixed(3)} cents off`);
process.exit();
