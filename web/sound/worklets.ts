// The two processors that run on the browser's audio thread.
import { JitterBuffer } from './jitter-buffer.ts';

const REPORT_FRAMES = 16_384;
const CAPTURE_FRAMES = 1024;

/** Its first message is the port on which the socket's worker delivers the stream. */
class StreamPlayer extends AudioWorkletProcessor {
  readonly #buffer: JitterBuffer;
  #framesSinceReport = 0;

  constructor({ processorOptions }: AudioWorkletNodeOptions) {
    super();
    this.#buffer = new JitterBuffer(processorOptions.rate, sampleRate);
    this.port.onmessage = ({ data: stream }: MessageEvent<MessagePort>) => {
      stream.onmessage = ({ data }) => this.#buffer.write(data);
    };
  }

  process(_inputs: Float32Array[][], [output]: Float32Array[][]): boolean {
    this.#buffer.read(output);
    this.#framesSinceReport += output[0].length;
    if (this.#framesSinceReport >= REPORT_FRAMES) {
      this.#framesSinceReport = 0;
      this.port.postMessage(this.#buffer.report);
    }
    return true;
  }
}

class Capture extends AudioWorkletProcessor {
  readonly #block = new Float32Array(CAPTURE_FRAMES);
  #filled = 0;

  process([[mono]]: Float32Array[][]): boolean {
    for (const sample of mono ?? []) {
      this.#block[this.#filled] = sample;
      this.#filled = (this.#filled + 1) % CAPTURE_FRAMES;
      if (this.#filled === 0) this.port.postMessage(this.#block);
    }
    return true;
  }
}

registerProcessor('stream-player', StreamPlayer);
registerProcessor('capture', Capture);
