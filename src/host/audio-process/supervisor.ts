// The main process's handle on the audio process.
import type { EventEmitter } from 'node:events';
import type { Kernel } from '../../compiler/kernel.ts';
import type { Notice, RigSetup } from '../../engine/setup.ts';
import type { AudioStatus, DeviceSettings, ParamChange, Remark, Sequence } from './messages.ts';

export interface SupervisorEvents {
  notice: [Notice];
  /** Parameters that MIDI controllers moved. */
  params: [ParamChange[]];
  remark: [Remark];
  /** About 20 times a second, and whenever a device comes or goes. */
  status: [AudioStatus];
}

/** Takes interleaved stereo, a few milliseconds at a time. The array is the listener's to keep, but not to change. */
export type AudioListener = (samples: Float32Array) => void;

export interface Recorded {
  path: string;
  seconds: number;
}

export declare class AudioSupervisor extends EventEmitter<SupervisorEvents> {
  constructor(settings: DeviceSettings);
  /** Resolves once blocks are being rendered. Rejects if a device that was asked for by name is not there. */
  start(): Promise<void>;
  /** Fades out, completes any recording and ends the audio process. */
  stop(): Promise<void>;
  /** Settled once `start` has resolved, and the same from then on: compile kernels for it. */
  readonly rate: number;
  readonly status: AudioStatus;
  /** Rejects, and goes back to the devices in use, if the new ones cannot be opened. */
  changeDevices(change: Partial<Pick<DeviceSettings, 'audio' | 'midi' | 'bufferFrames'>>): Promise<void>;
  /** Resolves once the engine has switched. */
  load(name: string, kernel: Kernel): Promise<void>;
  setRig(rig: RigSetup): void;
  setParam(slot: string, name: string, value: number): void;
  learn(slot: string | null, name?: string): void;
  /** Whole messages, SysEx included. */
  midi(bytes: ArrayLike<number>, source: number): void;
  releaseSource(source: number): void;
  panic(): void;
  play(sequence: Sequence, options?: { loop?: boolean; fromSeconds?: number }): void;
  setLoop(loop: boolean): void;
  stopPlaying(): void;
  /** A steady note that is heard even while the rig is muted. Null ends it. */
  setReferenceTone(hz: number | null): void;
  /** Call after `start`. Throws if the file cannot be written. */
  startRecording(path: string): void;
  stopRecording(): Promise<Recorded | null>;
  /** Returns the function that ends the subscription. */
  subscribeOutput(listener: AudioListener): () => void;
  /** The audio input is open only while someone listens, or a part has `audioInput`. */
  subscribeInput(listener: AudioListener): () => void;
}
