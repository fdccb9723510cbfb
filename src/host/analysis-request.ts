// What a client may ask the analysis worker. Browser-safe.
import { z } from 'zod';
import { sevenBitSchema } from './rig/schema.ts';

const seconds = z.number().min(0.01).max(10);

export const analysisRequestSchema = z.discriminatedUnion('kind', [
  /** The samples of one note, or of an effect's answer to an impulse: for a waveform, an FFT and a spectrogram. */
  z.object({
    kind: z.literal('sound'),
    note: sevenBitSchema.optional(),
    velocity: sevenBitSchema.optional(),
    seconds: seconds.optional(),
  }),
  /** Cents, level, decay and partials, key by key. */
  z.object({
    kind: z.literal('tuning'),
    lowKey: sevenBitSchema.optional(),
    highKey: sevenBitSchema.optional(),
    step: z.int().min(1).max(24).optional(),
  }),
  /** Impulse response, magnitude and phase, poles and zeros; or the line that makes the script nonlinear. */
  z.object({ kind: z.literal('response'), note: sevenBitSchema.optional() }),
  /** The poles as one parameter sweeps, by default over its whole range. */
  z.object({
    kind: z.literal('locus'),
    param: z.string().max(120),
    from: z.number().optional(),
    to: z.number().optional(),
    steps: z.int().min(2).max(400).optional(),
    note: sevenBitSchema.optional(),
  }),
]);

export type AnalysisRequest = z.infer<typeof analysisRequestSchema>;

/** The samples of a `sound` are mono float32, little-endian, in base64: see `decodeSamples`. */
export type AnalysisResult =
  { kind: 'sound'; rate: number; samples: string } | { kind: 'tuning' | 'response' | 'locus'; report: unknown };
