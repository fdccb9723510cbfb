import { SAMPLE_FORMATS, type SampleFormat } from './wav-formats.ts';
import { encodeAlaw, encodeUlaw } from './wav-g711.ts';

export type Samples = Float32Array | Float64Array;

/** Stores `samples[from]` up to `samples[to]` in `view`, starting at byte `at` and `stride` bytes apart. */
export type Encoder = (samples: Samples, from: number, to: number, view: DataView, at: number, stride: number) => void;

/** The nearest step, with full scale at `scale` steps. It clips rather than wraps. */
function quantise(sample: number, scale: number): number {
  const steps = Math.floor(sample * scale + 0.5);
  return (steps >= scale ? scale - 1 : steps < -scale ? -scale : steps) | 0;
}

function byteEncoder(scale: number, toByte: (steps: number) => number): Encoder {
  return (samples, from, to, view, at, stride) => {
    for (let i = from; i < to; i++, at += stride) view.setUint8(at, toByte(quantise(samples[i], scale)));
  };
}

/** Each format has a loop of its own, so that nothing is decided per sample. */
export function encoderFor(format: SampleFormat): Encoder {
  const { bytes, bits } = SAMPLE_FORMATS[format];
  const scale = 2 ** (bits - 1);
  const spareBits = 8 * bytes - bits;
  switch (format) {
    case 'int8':
      return byteEncoder(scale, (steps) => steps + 128);
    case 'ulaw':
      return byteEncoder(0x8000, encodeUlaw);
    case 'alaw':
      return byteEncoder(0x8000, encodeAlaw);
    case 'int12':
    case 'int16':
      return (samples, from, to, view, at, stride) => {
        for (let i = from; i < to; i++, at += stride) view.setInt16(at, quantise(samples[i], scale) << spareBits, true);
      };
    case 'int20':
    case 'int24':
      return (samples, from, to, view, at, stride) => {
        for (let i = from; i < to; i++, at += stride) {
          const steps = quantise(samples[i], scale) << spareBits;
          view.setUint16(at, steps, true);
          view.setUint8(at + 2, steps >> 16);
        }
      };
    case 'int32':
      return (samples, from, to, view, at, stride) => {
        for (let i = from; i < to; i++, at += stride) view.setInt32(at, quantise(samples[i], scale), true);
      };
    case 'float32':
      return (samples, from, to, view, at, stride) => {
        for (let i = from; i < to; i++, at += stride) view.setFloat32(at, samples[i], true);
      };
    case 'float64':
      return (samples, from, to, view, at, stride) => {
        for (let i = from; i < to; i++, at += stride) view.setFloat64(at, samples[i], true);
      };
  }
}
