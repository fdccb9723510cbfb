import { WavReader } from '../../src/audio/wav-reader.ts';

/** Reads a whole file into memory, one array per channel. */
export function readWav(path: string): { rate: number; channels: Float64Array[]; warnings: string[] } {
  const reader = new WavReader(path);
  try {
    const channels = Array.from({ length: reader.channels }, () => new Float64Array(reader.frames));
    reader.read(0, channels);
    return { rate: reader.rate, channels, warnings: reader.warnings };
  } finally {
    reader.close();
  }
}
