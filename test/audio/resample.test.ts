import { expect, test } from 'vitest';
import { resampled } from '../../src/audio/resample.ts';
import type { AudioSource } from '../../src/audio/source.ts';

const HOUR = 3600;

function tone(hz: number, rate: number): AudioSource {
  const read = (from: number, [into]: Float64Array[]) => {
    for (let i = 0; i < into.length; i++) into[i] = Math.sin(2 * Math.PI * (((hz * (from + i)) % rate) / rate));
  };
  return { rate, channels: 1, frames: HOUR * rate, read };
}

function excerpt(source: AudioSource, fromFrame: number, frames = 2000) {
  const samples = new Float64Array(frames);
  source.read(fromFrame, [samples]);
  return samples;
}

const peakDb = (samples: Float64Array) => 20 * Math.log10(Math.max(...samples.map(Math.abs)));

test.each([
  [44100, 48000, 1000],
  [44100, 48000, 20000],
  [48000, 44100, 20000],
  [8000, 96000, 3600],
  [192000, 8000, 3600],
  [44100, 48001, 20000],
])('%i to %i Hz keeps a %i Hz tone within -110 dB and in phase, an hour in', (from, to, hz) => {
  const late = (HOUR - 1) * to;
  const ideal = excerpt(tone(hz, to), late);
  const error = excerpt(resampled(tone(hz, from), to), late).map((x, n) => x - ideal[n]);
  expect(peakDb(error)).toBeLessThan(-110);
});

test.each([
  [48000, 44100, 22060],
  [96000, 48000, 30000],
  [48000, 8001, 4100],
])('%i to %i Hz lets no alias of %i Hz through', (from, to, hz) => {
  expect(peakDb(excerpt(resampled(tone(hz, from), to), to))).toBeLessThan(-120);
});

test('the result is the same however it is read, and silent outside', () => {
  const source = resampled({ ...tone(440, 44100), frames: 88200 }, 48000);
  const whole = excerpt(source, -10, 96020);
  expect(source.frames).toBe(96000);
  expect(excerpt(source, 35000, 1000)).toEqual(whole.subarray(35010, 36010));
  expect([...whole.subarray(0, 10), ...whole.subarray(-10)]).toEqual(new Array(20).fill(0));
});
