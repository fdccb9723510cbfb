import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { feedStream } from '../../src/audio/portaudio-output.ts';

const FRAMES = 48;

/** naudiodon2's queue of two chunks, fed with a count of frames. A period is one millisecond. */
async function start(channels: number) {
  const queue: number[][] = [];
  const waiting: (() => void)[] = [];
  let current: number[] = [];
  const write = (bytes: Buffer) => {
    const chunk = [...new Float32Array(new Uint8Array(bytes).buffer)];
    return new Promise<undefined>((resolve) => {
      const enter = () => resolve(void queue.push(chunk));
      if (queue.length < 2) enter();
      else waiting.push(enter);
    });
  };
  const info = { audio: 'card', driver: 'ALSA', rate: 48_000, bufferFrames: FRAMES };
  const output = feedStream({ write, start() {} }, info, channels);
  let rendered = 0;
  const heard: number[] = [];
  const render = () => {
    rendered += FRAMES;
    return Float32Array.from({ length: 2 * FRAMES }, (_, i) => rendered - FRAMES + (i >> 1) + 1);
  };
  output.start({ render, underrun() {} });
  await nextTurn();

  function takePeriod() {
    for (let i = 0; i < FRAMES * channels; i++) {
      if (current.length === 0) {
        current = queue.shift() ?? expect.unreachable('the device ran dry');
        waiting.shift()?.();
      }
      const sample = current.shift();
      if (i % channels === 0) heard.push(sample);
    }
  }
  async function run(periods: number, done = () => false) {
    for (let i = 0; i < periods && !done(); i++) {
      takePeriod();
      await nextTurn();
    }
  }
  const count = () => heard.filter((sample) => sample > 0);
  return { output, takePeriod, run, count, aheadFrames: () => rendered - count().length };
}

const isUnbroken = (count: number[]) => count.length > FRAMES && count.every((sample, i) => sample === i + 1);

test.each([1, 2])('a device of %i channels gets every frame, one period after it was rendered', async (channels) => {
  const { run, count, aheadFrames } = await start(channels);
  await run(20);
  expect([isUnbroken(count()), aheadFrames()]).toEqual([true, FRAMES + 1]);
});

test('having run ahead, the device lasts through a pause, and then the delay is as short as before', async () => {
  const { output, takePeriod, run, count, aheadFrames } = await start(2);
  await run(5);
  let ready = false;
  void output.runAhead(11).then(() => {
    ready = true;
  });
  await run(20, () => ready);
  for (let ms = 0; ms < 11; ms++) takePeriod();
  await nextTurn();
  await run(20);
  expect([isUnbroken(count()), aheadFrames()]).toEqual([true, FRAMES + 1]);
});
