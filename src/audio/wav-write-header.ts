import { FORMAT_TAGS, SAMPLE_FORMATS, type SampleFormat } from './wav-formats.ts';

export interface WavShape {
  rate: number;
  channels: number;
  format: SampleFormat;
}

/** The most that a RIFF size field can say. */
export const RIFF_LIMIT = 0xffff_ffff;

const DS64_BYTES = 28;

/**
 * Everything before the samples. Its length does not depend on `frames`. With `mayGrowLarge` it keeps a JUNK chunk
 * that turns into RF64's ds64 once the file passes 4 GB, as EBU Tech 3306 lays out.
 */
export function wavHeader({ rate, channels, format }: WavShape, frames: number, mayGrowLarge: boolean): Buffer {
  const { tag, bytes } = SAMPLE_FORMATS[format];
  const isPcm = tag === FORMAT_TAGS.pcm;
  const formatBytes = isPcm ? 16 : 18;
  const header = Buffer.alloc(12 + (mayGrowLarge ? 8 + DS64_BYTES : 0) + 8 + formatBytes + (isPcm ? 0 : 12) + 8);
  const dataBytes = frames * channels * bytes;
  const riffBytes = header.length - 8 + dataBytes + (dataBytes % 2);
  const isLarge = riffBytes >= RIFF_LIMIT;

  let at = 0;
  const chunk = (id: string, size: number): void => {
    header.write(id, at, 'latin1');
    at = header.writeUInt32LE(size, at + 4);
  };
  chunk(isLarge ? 'RF64' : 'RIFF', isLarge ? RIFF_LIMIT : riffBytes);
  at += header.write('WAVE', at, 'latin1');
  if (mayGrowLarge) {
    chunk(isLarge ? 'ds64' : 'JUNK', DS64_BYTES);
    const sizes = isLarge ? [riffBytes, dataBytes, frames] : [];
    for (const [i, size] of sizes.entries()) header.writeBigUInt64LE(BigInt(size), at + 8 * i);
    at += DS64_BYTES;
  }
  chunk('fmt ', formatBytes);
  header.writeUInt16LE(tag, at);
  header.writeUInt16LE(channels, at + 2);
  header.writeUInt32LE(rate, at + 4);
  header.writeUInt32LE(rate * channels * bytes, at + 8);
  header.writeUInt16LE(channels * bytes, at + 12);
  header.writeUInt16LE(8 * bytes, at + 14);
  at += formatBytes;
  if (!isPcm) {
    chunk('fact', 4);
    at = header.writeUInt32LE(isLarge ? RIFF_LIMIT : frames, at);
  }
  chunk('data', isLarge ? RIFF_LIMIT : dataBytes);
  return header;
}
