export const FORMAT_TAGS = { pcm: 1, float: 3, alaw: 6, ulaw: 7, imaAdpcm: 0x11, extensible: 0xfffe } as const;

/**
 * What einmu writes. `bits` is the precision, and `bytes` the room that a sample takes. Few programs open a file
 * that declares 12 or 20 bits, so those are stored as 16 and 24 with the low bits clear.
 */
export const SAMPLE_FORMATS = {
  int8: { tag: FORMAT_TAGS.pcm, bytes: 1, bits: 8 },
  int12: { tag: FORMAT_TAGS.pcm, bytes: 2, bits: 12 },
  int16: { tag: FORMAT_TAGS.pcm, bytes: 2, bits: 16 },
  int20: { tag: FORMAT_TAGS.pcm, bytes: 3, bits: 20 },
  int24: { tag: FORMAT_TAGS.pcm, bytes: 3, bits: 24 },
  int32: { tag: FORMAT_TAGS.pcm, bytes: 4, bits: 32 },
  float32: { tag: FORMAT_TAGS.float, bytes: 4, bits: 32 },
  float64: { tag: FORMAT_TAGS.float, bytes: 8, bits: 64 },
  ulaw: { tag: FORMAT_TAGS.ulaw, bytes: 1, bits: 8 },
  alaw: { tag: FORMAT_TAGS.alaw, bytes: 1, bits: 8 },
} as const;

export type SampleFormat = keyof typeof SAMPLE_FORMATS;

export function isSampleFormat(name: string): name is SampleFormat {
  return Object.hasOwn(SAMPLE_FORMATS, name);
}

/** Whether samples beyond full scale survive in this format. */
export function hasHeadroom(format: SampleFormat): boolean {
  return SAMPLE_FORMATS[format].tag === FORMAT_TAGS.float;
}
