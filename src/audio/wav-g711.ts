// The two companding laws of ITU-T G.711, between 16-bit values and bytes.
// A byte is a sign, a three-bit segment and a four-bit step, with some bits inverted for the line.

const ULAW_BIAS = 0x84;
const ALAW_INVERTED = 0x55;

export function encodeUlaw(value: number): number {
  const biased = Math.min(Math.abs(value) + ULAW_BIAS, 0x7fff);
  const segment = 24 - Math.clz32(biased);
  const step = (biased >> (segment + 3)) & 15;
  return ~((value < 0 ? 0x80 : 0) | (segment << 4) | step) & 0xff;
}

export function decodeUlaw(byte: number): number {
  const code = ~byte;
  const magnitude = ((((code & 15) << 3) + ULAW_BIAS) << ((code >> 4) & 7)) - ULAW_BIAS;
  return code & 0x80 ? -magnitude : magnitude;
}

export function encodeAlaw(value: number): number {
  const magnitude = value < 0 ? ~value : value;
  const segment = Math.max(0, 24 - Math.clz32(magnitude));
  const step = (magnitude >> (Math.max(segment, 1) + 3)) & 15;
  return ((value < 0 ? 0 : 0x80) | (segment << 4) | step) ^ ALAW_INVERTED;
}

export function decodeAlaw(byte: number): number {
  const code = byte ^ ALAW_INVERTED;
  const segment = (code >> 4) & 7;
  const middleOfStep = ((code & 15) << 4) + 8;
  const magnitude = segment === 0 ? middleOfStep : (middleOfStep + 0x100) << (segment - 1);
  return code & 0x80 ? magnitude : -magnitude;
}
