// Feeds a PortAudio device, rendering each block one period before it is due.
//
// `write` resolves when its chunk enters the queue, so a loop of whole blocks runs two periods ahead at best: one block
// queued and one waiting. Here the chunk left waiting is a single frame. Each block goes as a body and a one-frame
// tail, through a queue of two, behind one frame of silence. The device takes the last tail and the body, which lets the
// waiting tail in, and that is the cue to render the next block.
import { type BlockSource, DEFAULT_RATE, type Output, type OutputInfo, type OutputRequest } from './output.ts';
import { type Device, openStream, type PortAudioStream, suitableBufferFrames } from './portaudio.ts';

interface Chunk {
  blocks: number;
  samples: Float32Array;
  body: Buffer;
  tail: Buffer;
}

export function feedStream(stream: PortAudioStream, info: OutputInfo, channels: number): Output {
  const frames = info.bufferFrames;
  const frameBytes = channels * Float32Array.BYTES_PER_ELEMENT;
  const chunkOf = (blocks: number): Chunk => {
    const samples = new Float32Array(blocks * frames * channels);
    const bytes = Buffer.from(samples.buffer);
    return { blocks, samples, body: bytes.subarray(0, -frameBytes), tail: bytes.subarray(-frameBytes) };
  };
  const usual = chunkOf(1);
  let chunk = usual;
  let source: BlockSource;
  let ahead: { blocks: number; reached(): void } | null = null;

  function writeBody(trouble: string | undefined): void {
    if (trouble) source.underrun();
    // There is only the last chunk's length in which to render this one, so getting ahead goes by doubling.
    chunk = ahead && chunk.blocks < ahead.blocks ? chunkOf(Math.min(2 * chunk.blocks, ahead.blocks)) : usual;
    const { samples } = chunk;
    for (let at = 0; at < samples.length; at += frames * channels) {
      const stereo = source.render();
      if (channels === 2) samples.set(stereo, at);
      else for (let i = 0; i < frames; i++) samples[at + i] = 0.5 * (stereo[2 * i] + stereo[2 * i + 1]);
    }
    void stream.write(chunk.body).then(ahead && chunk === usual ? writeTailAndRest : writeTail);
  }

  function writeTail(trouble: string | undefined): void {
    if (trouble) source.underrun();
    void stream.write(chunk.tail).then(writeBody);
  }

  function writeTailAndRest(trouble: string | undefined): void {
    writeTail(trouble);
    ahead?.reached();
    ahead = null;
  }

  return {
    info,
    start(blocks) {
      source = blocks;
      // The device's callback blocks on an empty queue, and some drivers call it before `start` returns.
      void stream
        .write(usual.tail)
        .then(() => stream.write(usual.body))
        .then(() => {
          writeTail(undefined);
          stream.start();
        });
    },
    runAhead: (ms) =>
      new Promise((reached) => {
        ahead = { blocks: Math.ceil((ms * info.rate) / 1000 / frames), reached };
      }),
  };
}

export function openPortAudioOutput(device: Device, request: OutputRequest): Output {
  const channels = Math.min(2, device.channels);
  const bufferFrames = request.bufferFrames ?? suitableBufferFrames(device);
  const openAt = (rate: number): Output => {
    const stream = openStream('output', device, { channels, rate, bufferFrames, queueLength: 2 });
    return feedStream(stream, { audio: device.name, driver: device.driver, rate, bufferFrames }, channels);
  };
  try {
    return openAt(request.rate ?? DEFAULT_RATE);
  } catch (error) {
    if (request.rate !== undefined || device.rate === DEFAULT_RATE) throw error;
    return openAt(device.rate);
  }
}
