// MIDI Tuning Standard and master tuning, from system exclusive bytes to plain changes.
import { KEY_COUNT, keyToHz } from './notes.ts';

export interface KeyTuning {
  key: number;
  hz: number;
}

export type TuningChange =
  // A dump or single-note change. Keys marked "no change" are left out; `bank` is 0 where the message has none.
  | { type: 'keys'; bank: number; program: number; keys: KeyTuning[]; realTime: boolean }
  // Twelve offsets from equal temperament, C first. Bit 0 of the mask is channel 1; a dump has all sixteen set.
  | { type: 'octave'; channelMask: number; cents: number[]; realTime: boolean }
  | { type: 'masterFine'; cents: number }
  | { type: 'masterCoarse'; semitones: number };

const SYSEX_START = 0xf0;
const SYSEX_END = 0xf7;
const NON_REAL_TIME = 0x7e;
const REAL_TIME = 0x7f;
const DEVICE_CONTROL = 0x04;
const TUNING = 0x08;
const NAME_BYTES = 16;
const ALL_CHANNELS = 0xffff;
const CENTRE_14_BIT = 0x2000;

/** `bytes` run from F0 to F7. Any device ID is heard. Null for other messages, and for malformed ones. */
export function decodeTuningMessage(bytes: Uint8Array): TuningChange | null {
  if (bytes.length < 7 || bytes[0] !== SYSEX_START || bytes[bytes.length - 1] !== SYSEX_END) return null;
  const [, universal, , family, kind] = bytes;
  if (universal !== NON_REAL_TIME && universal !== REAL_TIME) return null;
  if (bytes.subarray(1, -1).some((byte) => byte > 0x7f)) return null;
  const body = bytes.subarray(5, -1);
  if (family === DEVICE_CONTROL) return universal === REAL_TIME ? masterTuning(kind, body) : null;
  return family === TUNING ? tuning(kind, body, universal === REAL_TIME) : null;
}

function masterTuning(kind: number, body: Uint8Array): TuningChange | null {
  if (body.length !== 2) return null;
  const [low, high] = body;
  if (kind === 0x03) return { type: 'masterFine', cents: fineCents(high, low) };
  return kind === 0x04 ? { type: 'masterCoarse', semitones: high - 64 } : null;
}

function tuning(kind: number, body: Uint8Array, realTime: boolean): TuningChange | null {
  // A dump ends in a checksum. Senders disagree on what it covers, so it is not compared.
  const dumped = (headerBytes: number) => body.subarray(headerBytes + NAME_BYTES, -1);
  const keys = (bank: number, program: number, list: KeyTuning[] | null): TuningChange | null =>
    list && { type: 'keys', bank, program, keys: list, realTime };
  const octave = (channelMask: number, cents: number[] | null): TuningChange | null =>
    cents && { type: 'octave', channelMask, cents, realTime };
  switch (kind) {
    case 0x01:
      return keys(0, body[0], everyKey(dumped(1)));
    case 0x02:
      return keys(0, body[0], listedKeys(body.subarray(1)));
    case 0x04:
      return keys(body[0], body[1], everyKey(dumped(2)));
    case 0x05:
    case 0x06:
      return octave(ALL_CHANNELS, octaveCents(dumped(2), kind === 0x06));
    case 0x07:
      return keys(body[0], body[1], listedKeys(body.subarray(2)));
    case 0x08:
    case 0x09:
      return octave(((body[0] & 3) << 14) | (body[1] << 7) | body[2], octaveCents(body.subarray(3), kind === 0x09));
    default:
      return null;
  }
}

/** 128 × pitch */
function everyKey(data: Uint8Array): KeyTuning[] | null {
  if (data.length !== 3 * KEY_COUNT) return null;
  return Array.from({ length: KEY_COUNT }, (_, key) => keyTuning(key, data.subarray(3 * key))).flat();
}

/** count, count × (key, pitch) */
function listedKeys(data: Uint8Array): KeyTuning[] | null {
  if (data.length !== 1 + 4 * data[0]) return null;
  return Array.from({ length: data[0] }, (_, n) => keyTuning(data[1 + 4 * n], data.subarray(2 + 4 * n))).flat();
}

/** pitch = semitone, then 14 bits of the way to the next. 7F 7F 7F leaves the key as it is. */
function keyTuning(key: number, [semitone, high, low]: Uint8Array): KeyTuning[] {
  if ((semitone & high & low) === 0x7f) return [];
  return [{ key, hz: keyToHz(semitone + ((high << 7) | low) / 2 ** 14) }];
}

function octaveCents(data: Uint8Array, twoBytes: boolean): number[] | null {
  if (data.length !== (twoBytes ? 24 : 12)) return null;
  return Array.from({ length: 12 }, (_, n) => (twoBytes ? fineCents(data[2 * n], data[2 * n + 1]) : data[n] - 64));
}

function fineCents(high: number, low: number): number {
  return (100 * (((high << 7) | low) - CENTRE_14_BIT)) / CENTRE_14_BIT;
}
