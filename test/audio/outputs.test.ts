import { describe, expect, test } from 'vitest';
import { paceBlocks } from '../../src/audio/clock-output.ts';
import { int16Filler } from '../../src/audio/fallback-output.ts';
import { matchDevices } from '../../src/audio/portaudio.ts';

describe('the clock', () => {
  const blockMs = 128 / 44.1;

  function run(pausesMs: number[]) {
    const seen = { blocks: 0, underruns: 0 };
    let nowMs = 0;
    const source = { render: () => new Float32Array(0 * seen.blocks++), underrun: () => seen.underruns++ };
    const renderDue = paceBlocks(source, blockMs, () => nowMs);
    for (const pauseMs of pausesMs) {
      nowMs += pauseMs;
      renderDue();
    }
    return { ...seen, aheadMs: seen.blocks * blockMs - nowMs };
  }

  test('an hour of uneven timers ends within one block of real time', () => {
    const { aheadMs, underruns } = run(Array.from({ length: 450_000 }, (_, i) => 1.1 + (i % 15)));
    expect([Math.floor(aheadMs / blockMs), underruns]).toEqual([0, 0]);
  });

  test('a stall is one underrun, and is made up for', () => {
    const { aheadMs, underruns } = run([1, 200, 1, 1]);
    expect([Math.floor(aheadMs / blockMs), underruns]).toEqual([0, 1]);
  });

  test('a night asleep is not made up for', () => {
    expect(run([1, 8 * 3_600_000, 1]).blocks).toBeLessThan(4);
  });
});

describe('choosing a device', () => {
  const devices = [
    { name: 'Scarlett 2i2: Audio (hw:1,0)', driver: 'ALSA', isDefault: false },
    { name: 'sysdefault', driver: 'ALSA', isDefault: false },
    { name: 'default', driver: 'ALSA', isDefault: true },
    { name: 'Automate', driver: 'JACK', isDefault: false },
    { name: 'system', driver: 'JACK', isDefault: true },
  ].map((device, id) => ({ ...device, id, channels: 2, rate: 48000 }));

  test.each([
    ['auto', ['system', 'default']],
    ['default', ['default']],
    ['SCARLETT', ['Scarlett 2i2: Audio (hw:1,0)']],
    ['hw:1', ['Scarlett 2i2: Audio (hw:1,0)']],
    ['jack', ['system']],
    ['alsa', ['default']],
    ['motu', []],
  ])('%s', (wanted, names) => {
    expect(matchDevices(devices, wanted).map(({ name }) => name)).toEqual(names);
  });
});

test('16-bit buffers of any length carry the blocks on unbroken, with silence silent and full scale unwrapped', () => {
  const block = Float32Array.of(0, 0, 1, -1, 0.25, -0.5);
  const fill = int16Filler({ render: () => block, underrun() {} });
  const samples = new Int16Array(600);
  for (let at = 0; at < samples.length; at += 50) fill(samples.subarray(at, at + 50));
  samples.forEach((sample, i) => {
    expect(Math.abs(sample - 32767 * block[i % 6])).toBeLessThanOrEqual(block[i % 6] === 0 ? 0 : 1.5);
  });
});
