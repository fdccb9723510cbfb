// Finds the format and the samples in a RIFF, RIFX, RF64 or BW64 file.
import { FORMAT_TAGS } from './wav-formats.ts';

export interface WavLayout {
  /** For an extensible file, the tag inside it. */
  tag: number;
  rate: number;
  channels: number;
  bits: number;
  /** One frame, or one block of a compressed file. */
  blockBytes: number;
  littleEndian: boolean;
  dataOffset: number;
  /** What the file really holds. */
  dataBytes: number;
  /** What its header promises, which is more if the file was cut short. */
  declaredBytes: number;
}

/** Returns fewer bytes at the end of the file. */
export type ReadBytes = (position: number, length: number) => Buffer;

type Format = Pick<WavLayout, 'tag' | 'rate' | 'channels' | 'bits' | 'blockBytes'>;

const UNKNOWN_SIZE = 0xffff_ffff;
const MOST_CHANNELS = 256;
const HIGHEST_RATE = 3_072_000;

const OTHER_FILES: [RegExp, string][] = [
  [/^FORM....AIF/s, 'an AIFF'],
  [/^fLaC/, 'a FLAC'],
  [/^OggS/, 'an Ogg'],
  [/^(ID3|\xff[\xe0-\xff])/, 'an MP3'],
  [/^....ftyp/s, 'an MP4'],
  [/^caff/, 'a CAF'],
  [/^\.snd/, 'an AU'],
  [/^riff/, 'a Wave64'],
  [/^MThd/, 'a MIDI'],
];

function checkSignature(start: string): void {
  if (/^(RIFF|RIFX|RF64|BW64)....WAVE/s.test(start)) return;
  if (start === '') throw new Error('it is empty');
  const kind = OTHER_FILES.find(([signature]) => signature.test(start))?.[1];
  throw new Error(kind ? `it is ${kind} file, not a WAV file` : 'it is not a WAV file');
}

function parseFormat(bytes: Buffer, littleEndian: boolean): Format {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const field = (at: number): number => view.getUint16(at, littleEndian);
  const isExtensible = bytes.length >= 2 && field(0) === FORMAT_TAGS.extensible;
  if (bytes.length < (isExtensible ? 28 : 16)) throw new Error('its format chunk is cut short');
  // The subformat's GUID opens with the tag. Big-endian writers disagree on which half of that field holds it.
  const tag = isExtensible ? field(24) || field(26) : field(0);
  const [channels, rate] = [field(2), view.getUint32(4, littleEndian)];
  if (channels < 1 || channels > MOST_CHANNELS) throw new Error(`its header is damaged: ${channels} channels`);
  if (rate < 1 || rate > HIGHEST_RATE) throw new Error(`its header is damaged: a sample rate of ${rate} Hz`);
  return { tag, channels, rate, blockBytes: field(12), bits: field(14) };
}

function isChunkId(bytes: Buffer): boolean {
  return /^[ -~]{4}$/.test(bytes.toString('latin1', 0, 4));
}

/** Throws an Error that says what is wrong with the file. */
export function readWavLayout(read: ReadBytes, fileBytes: number): WavLayout {
  const start = read(0, 12).toString('latin1');
  checkSignature(start);
  const littleEndian = !start.startsWith('RIFX');
  let format: Format | undefined;
  let data: Pick<WavLayout, 'dataOffset' | 'dataBytes' | 'declaredBytes'> | undefined;
  let largeDataBytes: number | undefined;

  for (let at = 12; at + 8 <= fileBytes && !(format && data); ) {
    const head = read(at, 8);
    if (!isChunkId(head)) break;
    const id = head.toString('latin1', 0, 4);
    let size = littleEndian ? head.readUInt32LE(4) : head.readUInt32BE(4);
    at += 8;
    if (id === 'fmt ') format = parseFormat(read(at, Math.min(size, 40)), littleEndian);
    if (id === 'ds64' && at + 16 <= fileBytes) largeDataBytes = Number(read(at + 8, 8).readBigUInt64LE());
    if (id === 'data') {
      // A recorder that died, or wrote to a pipe, never filled in the size.
      if (size === UNKNOWN_SIZE) size = largeDataBytes ?? 0;
      if (size === 0 && !opensChunk(read(at, 8), fileBytes - at, littleEndian)) size = fileBytes - at;
      data = { dataOffset: at, dataBytes: Math.min(size, fileBytes - at), declaredBytes: size };
    }
    at += size;
    // An odd chunk should be followed by a pad byte, but some writers leave it out.
    if (size % 2 && !opensChunk(read(at, 8), fileBytes - at, littleEndian)) at += 1;
  }
  if (!format) throw new Error('it is damaged or cut short: there is no format chunk');
  if (!data) throw new Error('it is damaged or cut short: there is no data chunk');
  return { ...format, ...data, littleEndian };
}

function opensChunk(head: Buffer, bytesLeft: number, littleEndian: boolean): boolean {
  if (head.length < 8 || !isChunkId(head)) return false;
  return 8 + (littleEndian ? head.readUInt32LE(4) : head.readUInt32BE(4)) <= bytesLeft;
}
