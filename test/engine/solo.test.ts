import { expect, test } from 'vitest';
import { Solo } from '../../src/engine/solo.ts';
import { dB, peak } from '../support/measure.ts';
import { kernelOf } from '../support/play.ts';

const FRAMES = 6000;

test.each(['organ', 'pluck', 'pad'])('a closed run leaves nothing behind for %s to hear', async (name) => {
  const kernel = await kernelOf(name);
  const [expected] = new Solo(kernel).render(FRAMES);
  expect(dB(peak(expected))).toBeGreaterThan(-60);
  const messes = ['y = 1e6 * noise() + S1;\ntap 1 5000\n', 'y = sqrt(100. - t) + S1;\ntap 1 50\n', 'bell', 'brass'];
  for (const mess of messes) {
    const before = new Solo(await kernelOf(mess));
    before.render(FRAMES);
    before.close();
    expect(new Solo(kernel).render(FRAMES)[0]).toEqual(expected);
  }
});
