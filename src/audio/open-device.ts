// Finds and opens the output device that the user means. Native code here may block, print or hang.
import { FALLBACK_DEVICE, openFallbackOutput } from './fallback-output.ts';
import type { Output, OutputRequest } from './output.ts';
import { hasPortAudio, listPortAudioDevices, matchDevices } from './portaudio.ts';
import { openPortAudioOutput } from './portaudio-output.ts';

const NO_DEVICE = 'no audio device was found';

async function openWithoutPortAudio(request: OutputRequest): Promise<Output> {
  if (request.audio !== 'auto' && request.audio !== FALLBACK_DEVICE.name) {
    throw new Error(`"${request.audio}" cannot be chosen, because naudiodon2 is not built; only "default" can`);
  }
  try {
    return await openFallbackOutput(request);
  } catch {
    throw new Error(NO_DEVICE);
  }
}

/** Throws with the reason, as a phrase for the user. */
export async function openDevice(request: OutputRequest): Promise<Output> {
  if (!hasPortAudio()) return openWithoutPortAudio(request);
  const devices = listPortAudioDevices('output');
  const refusals: string[] = [];
  for (const device of matchDevices(devices, request.audio)) {
    try {
      return openPortAudioOutput(device, request);
    } catch (error) {
      const { message } = error as Error;
      const reason = /sample rate/i.test(message) ? `it runs at ${device.rate} Hz, not ${request.rate}` : message;
      refusals.push(`"${device.name}" (${device.driver}) cannot be opened: ${reason}`);
    }
  }
  if (refusals.length > 0) throw new Error(refusals.join('; '));
  if (request.audio === 'auto') throw new Error(NO_DEVICE);
  const names = [...new Set(devices.map(({ name }) => `"${name}"`))].join(', ');
  throw new Error(`no audio device matches "${request.audio}"; ${names ? `there are ${names}` : 'none was found'}`);
}
