// Listens to an audio input. Native code here may block, print or hang.
import {
  type Device,
  hasPortAudio,
  listPortAudioDevices,
  matchDevices,
  openStream,
  type PortAudioStream,
} from './portaudio.ts';

export interface InputRequest {
  /** The output in use. Its own input is preferred, since the two then share a clock. */
  beside: string;
  rate: number;
  bufferFrames: number;
}

export interface Input {
  name: string;
  close(): Promise<void>;
}

/** The device's callback blocks on a full queue, and under JACK the output would wait with it. */
const QUEUE_LENGTH = 1024;

function listen(device: Device, request: InputRequest, onBlock: (stereo: Float32Array) => void): Input {
  const { rate, bufferFrames } = request;
  const channels = Math.min(2, device.channels);
  const stream: PortAudioStream = openStream('input', device, {
    channels,
    rate,
    bufferFrames,
    queueLength: QUEUE_LENGTH,
  });
  const stereo = new Float32Array(2 * bufferFrames);
  const frameBytes = channels * stereo.BYTES_PER_ELEMENT;
  let open = true;

  async function readBlocks(): Promise<void> {
    while (open) {
      const { buf } = await stream.read(bufferFrames * frameBytes);
      if (!open || buf?.length !== bufferFrames * frameBytes) continue;
      for (let i = 0; i < bufferFrames; i++) {
        stereo[2 * i] = buf.readFloatLE(i * frameBytes);
        stereo[2 * i + 1] = buf.readFloatLE((i + 1) * frameBytes - stereo.BYTES_PER_ELEMENT);
      }
      onBlock(stereo);
    }
  }

  stream.start();
  void readBlocks();
  return {
    name: device.name,
    close() {
      open = false;
      return stream.quit('ABORT');
    },
  };
}

/** Hands over interleaved stereo in a reused array. Throws with the reason, as a phrase for the user. */
export function openInput(request: InputRequest, onBlock: (stereo: Float32Array) => void): Input {
  if (!hasPortAudio()) throw new Error('it needs naudiodon2, which is not built');
  const devices = listPortAudioDevices('input');
  const own = matchDevices(devices, request.beside).filter(({ name }) => name === request.beside);
  let reason = 'none was found';
  for (const device of [...own, ...matchDevices(devices, 'auto')]) {
    try {
      return listen(device, request, onBlock);
    } catch (error) {
      reason = `"${device.name}" cannot be opened at ${request.rate} Hz: ${(error as Error).message}`;
    }
  }
  throw new Error(reason);
}
