import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import wavefile from 'wavefile';
import { SAMPLE_FORMATS, type SampleFormat } from '../../src/audio/wav-formats.ts';
import { decodeAlaw, decodeUlaw, encodeAlaw, encodeUlaw } from '../../src/audio/wav-g711.ts';
import { readWavLayout } from '../../src/audio/wav-read-header.ts';
import { wavHeader } from '../../src/audio/wav-write-header.ts';
import { WavWriter } from '../../src/audio/wav-writer.ts';
import { readWav } from '../support/read-wav.ts';
import { scratchFolder } from '../support/scratch.ts';

afterEach(() => vi.restoreAllMocks());

const sine = (step: number) => Float64Array.from({ length: 1001 }, (_, n) => 0.9 * Math.sin(n * step));

function written(format: SampleFormat, channels: Float64Array[], maxFrames?: number) {
  const file = scratchFolder()('a.wav');
  const writer = new WavWriter(file, { rate: 44100, channels: channels.length, format, bufferFrames: 300, maxFrames });
  writer.write(channels);
  writer.close();
  return file;
}

const halfStep = { float32: 2 ** -25, float64: 0, ulaw: 1 / 60, alaw: 1 / 60 };

test.each(Object.keys(SAMPLE_FORMATS) as SampleFormat[])('%s is within half a step for another reader', (format) => {
  const sound = [sine(0.1), sine(0.37)];
  const file = written(format, sound);
  const wav = new wavefile.WaveFile(fs.readFileSync(file));
  if (format === 'ulaw') wav.fromMuLaw();
  if (format === 'alaw') wav.fromALaw();
  const scale = format.startsWith('float') ? 1 : 2 ** (Number(wav.bitDepth) - 1);
  const theirs = [...wav.getSamples(false)].map((channel) =>
    channel.map((x) => (x - (scale === 128 ? 128 : 0)) / scale),
  );
  const error = Math.max(...sound.flatMap((channel, c) => [...channel].map((x, n) => Math.abs(x - theirs[c][n]))));
  expect(error).toBeLessThanOrEqual(halfStep[format] ?? 2 ** -SAMPLE_FORMATS[format].bits);
  expect(readWav(file)).toEqual({ rate: 44100, channels: theirs, warnings: [] });
});

test.each(['int8', 'int12', 'int16', 'int20', 'int24', 'int32'] as const)('%s clips, and never wraps', (format) => {
  const top = 1 - 2 ** (1 - SAMPLE_FORMATS[format].bits);
  expect([...readWav(written(format, [Float64Array.of(1, 7, -1, -7)])).channels[0]]).toEqual([top, top, -1, -1]);
});

test('every G.711 byte survives decoding and encoding', () => {
  for (let byte = 0; byte < 256; byte++) {
    expect(encodeAlaw(decodeAlaw(byte))).toBe(byte);
    expect(encodeUlaw(decodeUlaw(byte))).toBe(byte === 0x7f ? 0xff : byte);
  }
  expect([encodeUlaw(-32768), encodeUlaw(32767), encodeAlaw(-32768), encodeAlaw(32767)]).toEqual([0, 128, 42, 170]);
});

test('a file of known length has the classic header, and an odd one is padded', () => {
  const bytes = fs.readFileSync(written('int24', [sine(1)], 1001));
  expect(bytes.length).toBe(44 + 3003 + 1);
  expect([bytes.readUInt32LE(4), bytes.readUInt32LE(40)]).toEqual([bytes.length - 8, 3003]);
});

test('a file that is never closed is whole up to its last write', () => {
  const file = scratchFolder()('a.wav');
  const writer = new WavWriter(file, { rate: 8000, channels: 1, format: 'float32', bufferFrames: 300 });
  writer.write([sine(1)]);
  expect(new wavefile.WaveFile(fs.readFileSync(file)).getSamples()).toHaveLength(900);
  writer.close();
});

test('a full disk keeps the frames that fitted, and is named', () => {
  const file = scratchFolder()('a.wav');
  const writer = new WavWriter(file, { rate: 8000, channels: 1, format: 'int16', bufferFrames: 300, maxFrames: 2000 });
  const writeSync = fs.writeSync;
  const room = 44 + 2 * 400 + 1;
  vi.spyOn(fs, 'writeSync').mockImplementation((descriptor, bytes, offset, length, position) => {
    if (position >= room) throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' });
    return writeSync(descriptor, bytes, offset, Math.min(length, room - position), position);
  });
  expect(() => writer.write([sine(1)])).toThrow(`cannot write ${file}: the disk is full`);
  writer.close();
  const { channels, warnings } = readWav(file);
  expect([channels[0].length, fs.statSync(file).size, warnings]).toEqual([400, room - 1, []]);
});

test('past 4 GB the header turns into RF64 without moving the samples', () => {
  const shape = { rate: 48000, channels: 2, format: 'float32' } as const;
  const frames = 2 ** 29 + 5;
  const header = wavHeader(shape, frames, true);
  const layout = readWavLayout((at, length) => header.subarray(at, at + length), header.length + 8 * frames);
  expect(header.toString('latin1', 0, 4)).toBe('RF64');
  expect(layout).toMatchObject({ dataOffset: wavHeader(shape, 0, true).length, declaredBytes: 8 * frames });
});
