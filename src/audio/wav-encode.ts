import { SAMPLE_FORMATS, type SampleFormat } from './wav-formats.ts';
import { encodeAlaw, encodeUlaw } from './wav-g711.ts';

export type Samples = Float32Array | Float64Array;

/**
 * Stores `samples[from]` up to `samples[to]` in `view`, starting at byte `at` and `stride` bytes apart. It returns
 * their peak, which costs nothing here, and as much again in a loop of its own.
 */
export type Encoder = (
  samples: Samples,
  from: number,
  to: number,
  view: DataView,
  at: number,
  stride: number,
) => number;

type SampleWriter = (view: DataView, at: number, sample: number) => void;

/** The nearest step, with full scale at `scale` steps. It clips rather than wraps. */
function quantise(sample: number, scale: number): number {
  const steps = Math.floor(sample * scale + 0.5);
  return (steps >= scale ? scale - 1 : steps < -scale ? -scale : steps) | 0;
}

function sampleWriter(format: SampleFormat): SampleWriter {
  const { bytes, bits } = SAMPLE_FORMATS[format];
  const scale = 2 ** (bits - 1);
  const spareBits = 8 * bytes - bits;
  switch (format) {
    case 'int8':
      return (view, at, sample) => view.setUint8(at, quantise(sample, scale) + 128);
    case 'ulaw':
      return (view, at, sample) => view.setUint8(at, encodeUlaw(quantise(sample, 0x8000)));
    case 'alaw':
      return (view, at, sample) => view.setUint8(at, encodeAlaw(quantise(sample, 0x8000)));
    case 'int12':
    case 'int16':
      return (view, at, sample) => view.setInt16(at, quantise(sample, scale) << spareBits, true);
    case 'int20':
    case 'int24':
      return (view, at, sample) => {
        const steps = quantise(sample, scale) << spareBits;
        view.setUint16(at, steps, true);
        view.setUint8(at + 2, steps >> 16);
      };
    case 'int32':
      return (view, at, sample) => view.setInt32(at, quantise(sample, scale), true);
    case 'float32':
      return (view, at, sample) => view.setFloat32(at, sample, true);
    case 'float64':
      return (view, at, sample) => view.setFloat64(at, sample, true);
  }
}

export function encoderFor(format: SampleFormat): Encoder {
  const write = sampleWriter(format);
  return (samples, from, to, view, at, stride) => {
    let peak = 0;
    for (let i = from; i < to; i++, at += stride) {
      const sample = samples[i];
      write(view, at, sample);
      if (Math.abs(sample) > peak) peak = Math.abs(sample);
    }
    return peak;
  };
}
