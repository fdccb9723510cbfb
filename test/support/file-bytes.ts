// WAV and MIDI files, built without the code under test.
import wavefile from 'wavefile';

export function floatWav(rate: number, ...channels: ArrayLike<number>[]): Uint8Array {
  const wav = new wavefile.WaveFile();
  const samples = channels.map((channel) => Array.from(channel));
  wav.fromScratch(channels.length, rate, '64', channels.length === 1 ? samples[0] : samples);
  return wav.toBuffer();
}

export function midiChunk(id: string, bytes: number[]): Buffer {
  const head = Buffer.from(`${id}....`, 'latin1');
  head.writeUInt32BE(bytes.length, 4);
  return Buffer.concat([head, Buffer.from(bytes)]);
}

function quantity(value: number): number[] {
  return value < 128 ? [value] : [...quantity(value >> 7).map((byte) => byte | 128), value & 127];
}

/** Each event is its delta in ticks, then its bytes. */
export function midiTrack(...events: number[][]): Buffer {
  return midiChunk(
    'MTrk',
    events.flatMap(([delta, ...bytes]) => [...quantity(delta), ...bytes]),
  );
}

/** By default a tick is a millisecond. */
export function midiFile(chunks: Buffer[], { format = 1, division = 500, tracks = chunks.length } = {}): Buffer {
  return Buffer.concat([midiChunk('MThd', [0, format, 0, tracks, division >> 8, division & 255]), ...chunks]);
}

export const END_OF_TRACK = [0xff, 0x2f, 0];

/** Each event is its time in seconds, then its bytes. */
export function midiSong(...events: number[][]): Buffer {
  const ticks = events.map(([seconds]) => Math.round(seconds * 1000));
  const timed = events.map(([, ...bytes], i) => [ticks[i] - (ticks[i - 1] ?? 0), ...bytes]);
  return midiFile([midiTrack(...timed, [0, ...END_OF_TRACK])]);
}
