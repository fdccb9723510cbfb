// Feeds a PortAudio device, rendering each block one period before it is due.
//
// `write` resolves when its chunk enters the queue, so a loop of whole blocks runs two periods ahead at best: one block
// queued and one waiting. Here the chunk left waiting is a single frame. Each block goes as a body and a one-frame
// tail, through a queue of two, behind one frame of silence. The device takes the last tail and the body, which lets the
// waiting tail in, and that is the cue to render the next block.
import { type BlockSource, DEFAULT_RATE, type Output, type OutputRequest } from './output.ts';
import { type Device, openStream, type PortAudioStream, suitableBufferFrames } from './portaudio.ts';

function feed(stream: PortAudioStream, source: BlockSource, frames: number, channels: number): void {
  const samples = new Float32Array(frames * channels);
  const tailOffset = samples.byteLength - channels * samples.BYTES_PER_ELEMENT;
  const body = Buffer.from(samples.buffer, 0, tailOffset);
  const tail = Buffer.from(samples.buffer, tailOffset);

  function writeBody(trouble: string | undefined): void {
    if (trouble) source.underrun();
    const stereo = source.render();
    if (channels === 2) samples.set(stereo);
    else for (let i = 0; i < frames; i++) samples[i] = 0.5 * (stereo[2 * i] + stereo[2 * i + 1]);
    void stream.write(body).then(writeTail);
  }

  function writeTail(trouble: string | undefined): void {
    if (trouble) source.underrun();
    void stream.write(tail).then(writeBody);
  }

  // The device's callback blocks on an empty queue, and some drivers call it before `start` returns.
  void stream
    .write(tail)
    .then(() => stream.write(body))
    .then(() => {
      writeTail(undefined);
      stream.start();
    });
}

export function openPortAudioOutput(device: Device, request: OutputRequest): Output {
  const channels = Math.min(2, device.channels);
  const bufferFrames = request.bufferFrames ?? suitableBufferFrames(device);
  const openAt = (rate: number): Output => {
    const stream = openStream('output', device, { channels, rate, bufferFrames, queueLength: 2 });
    return {
      info: { audio: device.name, driver: device.driver, rate, bufferFrames },
      start: (source) => feed(stream, source, bufferFrames, channels),
    };
  };
  try {
    return openAt(request.rate ?? DEFAULT_RATE);
  } catch (error) {
    if (request.rate !== undefined || device.rate === DEFAULT_RATE) throw error;
    return openAt(device.rate);
  }
}
