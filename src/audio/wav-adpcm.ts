// IMA ADPCM, as WAV files hold it. Each block opens with a sample and a step index per channel, so it decodes alone.
// The channels then take turns with four bytes, which are eight samples.

// biome-ignore format: the standard's table
const STEPS = [
  7, 8, 9, 10, 11, 12, 13, 14, 16, 17, 19, 21, 23, 25, 28, 31, 34, 37, 41, 45, 50, 55, 60, 66, 73, 80, 88, 97, 107, 118,
  130, 143, 157, 173, 190, 209, 230, 253, 279, 307, 337, 371, 408, 449, 494, 544, 598, 658, 724, 796, 876, 963, 1060,
  1166, 1282, 1411, 1552, 1707, 1878, 2066, 2272, 2499, 2749, 3024, 3327, 3660, 4026, 4428, 4871, 5358, 5894, 6484,
  7132, 7845, 8630, 9493, 10442, 11487, 12635, 13899, 15289, 16818, 18500, 20350, 22385, 24623, 27086, 29794, 32767,
];
const INDEX_CHANGES = [-1, -1, -1, -1, 2, 4, 6, 8];

/** The frames in a block of this many bytes. The last block of a file may be short. */
export function adpcmFrames(blockBytes: number, channels: number): number {
  const turns = Math.floor(blockBytes / (4 * channels));
  return turns === 0 ? 0 : 1 + 8 * (turns - 1);
}

/** Decodes one channel of the block at byte `at`, until `into` is full. */
export function decodeAdpcm(view: DataView, at: number, channel: number, channels: number, into: Float64Array): void {
  let value = view.getInt16(at + 4 * channel, true);
  let index = Math.min(view.getUint8(at + 4 * channel + 2), STEPS.length - 1);
  into[0] = value / 0x8000;
  for (let n = 0; n < into.length - 1; n++) {
    const byte = view.getUint8(at + 4 * (channels * (1 + (n >> 3)) + channel) + ((n & 7) >> 1));
    const code = n & 1 ? byte >> 4 : byte & 15;
    const step = STEPS[index];
    const change = (step >> 3) + (code & 4 ? step : 0) + (code & 2 ? step >> 1 : 0) + (code & 1 ? step >> 2 : 0);
    value = Math.max(-0x8000, Math.min(0x7fff, code & 8 ? value - change : value + change));
    index = Math.max(0, Math.min(STEPS.length - 1, index + INDEX_CHANGES[code & 7]));
    into[n + 1] = value / 0x8000;
  }
}
