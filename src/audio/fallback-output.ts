// The default device through @echogarden/audio-io, which needs no compiler but is 16-bit and has no input.
import { type BlockSource, DEFAULT_RATE, type Output, type OutputRequest } from './output.ts';

interface AudioIo {
  createAudioOutput(
    config: { sampleRate: number; channelCount: number; bufferDuration: number },
    fill: (samples: Int16Array) => void,
  ): Promise<unknown>;
}

export const FALLBACK_DEVICE = { name: 'default', driver: 'audio-io' };
// Named through a variable so that the project builds where this optional package is absent.
const PACKAGE = '@echogarden/audio-io';
const BLOCK_FRAMES = 512;
/** With less, the library runs dry again and again, or never starts. */
const LEAST_BLOCK_FRAMES = 384;

/** Returns the function that fills 16-bit buffers of any length from the source's blocks, with triangular dither. */
export function int16Filler(source: BlockSource): (samples: Int16Array) => void {
  let block: Float32Array = new Float32Array(0);
  let next = 0;
  return (samples) => {
    for (let i = 0; i < samples.length; i++) {
      if (next === block.length) {
        block = source.render();
        next = 0;
      }
      const value = block[next++];
      const dither = value === 0 ? 0 : Math.random() - Math.random();
      samples[i] = Math.max(-32768, Math.min(32767, Math.round(32767 * value + dither)));
    }
  };
}

export async function openFallbackOutput(request: OutputRequest): Promise<Output> {
  const { rate = DEFAULT_RATE } = request;
  const bufferFrames = Math.max(LEAST_BLOCK_FRAMES, request.bufferFrames ?? BLOCK_FRAMES);
  const { createAudioOutput } = (await import(PACKAGE)) as AudioIo;
  let fill = (samples: Int16Array): void => void samples.fill(0);
  const config = { sampleRate: rate, channelCount: 2, bufferDuration: (1000 * bufferFrames) / rate };
  await createAudioOutput(config, (samples) => fill(samples));
  return {
    info: { audio: FALLBACK_DEVICE.name, driver: FALLBACK_DEVICE.driver, rate, bufferFrames },
    start(source) {
      const convert = int16Filler(source);
      let lastMs = Number.POSITIVE_INFINITY;
      fill = (samples) => {
        // The library keeps two buffers ahead and reports nothing, so a longer pause than three is taken as a gap.
        const nowMs = performance.now();
        if (nowMs - lastMs > (3 * 1000 * samples.length) / 2 / rate) source.underrun();
        lastMs = nowMs;
        convert(samples);
      };
    },
  };
}
