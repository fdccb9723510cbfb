// What every way of making sound looks like from the engine's side.

export const DEFAULT_RATE = 48000;

export interface BlockSource {
  /** The next `bufferFrames` of interleaved stereo. The array is reused. */
  render(): Float32Array;
  /** The listener ran out of sound. */
  underrun(): void;
}

export interface OutputInfo {
  /** `browser`, `null`, or the device's name. */
  audio: string;
  /** The way to the device, such as `JACK`, `ALSA` or `Core Audio`; `clock` without one. */
  driver: string;
  rate: number;
  bufferFrames: number;
}

/** An output is never closed: native libraries hang on closing a lost device, so its process ends instead. */
export interface Output {
  info: OutputInfo;
  start(source: BlockSource): void;
  /** Gets ahead of the device for a moment, and resolves when this thread can be busy for so long without a gap. */
  runAhead?(ms: number): Promise<void>;
}

export interface OutputRequest {
  /** `auto`, or part of a device's name. */
  audio: string;
  /** Absent: 48000, or the only rate that the device accepts. */
  rate?: number | undefined;
  /** Frames a block. Absent: what suits the device. */
  bufferFrames?: number | undefined;
}

export function isDeviceless(audio: string): boolean {
  return audio === 'browser' || audio === 'null';
}
