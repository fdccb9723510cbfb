import { messageOf } from '../format.ts';
import { post } from '../link/connection.ts';
import { encodeFrame } from '../link/protocol.ts';
import workletsUrl from './worklets.ts?worker&url';

const REASONS: Record<string, string> = {
  NotAllowedError: 'The browser was not allowed to use the microphone. Allow it in this site’s settings.',
  NotFoundError: 'This device has no microphone.',
  NotReadableError: 'The microphone is in use by another program.',
};

/** Sends the microphone to the server's tuner until the returned function is called. */
export async function openMicrophone(onUnplugged: () => void): Promise<() => void> {
  if (!navigator.mediaDevices) {
    throw new Error('A browser gives its microphone only to a secure page. Start the server with --https.');
  }
  // Made before the first wait, while the user's tap still counts as leave to start audio.
  const context = new AudioContext();
  let stream: MediaStream | undefined;
  const close = (): void => {
    for (const track of stream?.getTracks() ?? []) track.stop();
    void context.close();
  };
  try {
    // Processing meant for speech takes a steady note for noise, and removes it.
    const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
    stream = await navigator.mediaDevices.getUserMedia({ audio });
    stream.getAudioTracks()[0].onended = onUnplugged;
    await context.audioWorklet.addModule(workletsUrl);
    const capture = new AudioWorkletNode(context, 'capture', {
      numberOfOutputs: 0,
      channelCount: 1,
      channelCountMode: 'explicit',
    });
    let position = 0;
    capture.port.onmessage = ({ data: samples }: MessageEvent<Float32Array>) => {
      post(encodeFrame({ kind: 'tunerInput', channels: 1, rate: context.sampleRate, position, samples }));
      position += samples.length;
    };
    context.createMediaStreamSource(stream).connect(capture);
    return close;
  } catch (error) {
    close();
    throw new Error(REASONS[(error as Error).name] ?? `The microphone could not be opened: ${messageOf(error)}`);
  }
}
