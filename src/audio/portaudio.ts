// PortAudio, through the native half of naudiodon2, and the choice of a device from it.
import { createRequire } from 'node:module';

export interface Device {
  id: number;
  name: string;
  driver: string;
  channels: number;
  rate: number;
  /** Its driver's default. */
  isDefault: boolean;
}

export type Direction = 'output' | 'input';

export interface PortAudioStream {
  start(): void;
  /** Copies the bytes at once, and resolves when they are queued: with text if the device has run dry since. */
  write(bytes: Buffer): Promise<string | undefined>;
  /** There is no `buf` if the device has overflowed since. */
  read(byteCount: number): Promise<{ buf?: Buffer; finished?: boolean }>;
  quit(how: 'ABORT'): Promise<void>;
}

interface Binding {
  getDevices(): {
    id: number;
    name: string;
    hostAPIName: string;
    maxInputChannels: number;
    maxOutputChannels: number;
    defaultSampleRate: number;
  }[];
  getHostAPIs(): { HostAPIs: { defaultInput: number; defaultOutput: number }[] };
  create(options: { inOptions?: object; outOptions?: object }): PortAudioStream;
}

export interface StreamOptions {
  channels: number;
  rate: number;
  bufferFrames: number;
  queueLength: number;
}

const FLOAT32 = 1;
const IMPOSSIBLE_CHANNELS = 1 << 20;
/** Lowest latency first. PortAudio's own order settles the rest. */
const PREFERRED_DRIVERS = ['JACK', 'WASAPI'];

let binding: Binding | null | undefined;

/** Null where it was not built. Streams can be opened only by the thread that loaded it last. */
function loadBinding(): Binding | null {
  if (binding !== undefined) return binding;
  try {
    // The package's entry point would also load segfault-handler, which breaks across versions of Node.
    binding = createRequire(import.meta.url)('naudiodon2/build/Release/naudiodon.node') as Binding;
  } catch {
    binding = null;
    return binding;
  }
  try {
    binding.create({ outOptions: { channelCount: IMPOSSIBLE_CHANNELS } });
  } catch {
    // The refusal leaves PortAudio initialised. Otherwise each call would scan the devices again, and renumber them.
  }
  return binding;
}

export function hasPortAudio(): boolean {
  return loadBinding() !== null;
}

export function listPortAudioDevices(direction: Direction): Device[] {
  const native = loadBinding();
  if (!native) return [];
  const isOutput = direction === 'output';
  const defaults = native.getHostAPIs().HostAPIs.map((api) => (isOutput ? api.defaultOutput : api.defaultInput));
  return native
    .getDevices()
    .map((device) => ({
      id: device.id,
      name: device.name,
      driver: device.hostAPIName.replace(' Audio Connection Kit', '').replace('Windows ', ''),
      channels: isOutput ? device.maxOutputChannels : device.maxInputChannels,
      rate: device.defaultSampleRate,
      isDefault: defaults.includes(device.id),
    }))
    .filter((device) => device.channels > 0);
}

/** The devices that `wanted` may mean, best first. It is `auto`, a name, a part of one, or a driver's name. */
export function matchDevices(devices: Device[], wanted: string): Device[] {
  const text = wanted.toLowerCase();
  const meanings: ((device: Device) => boolean)[] = [
    (device) => text === 'auto' && device.isDefault,
    (device) => device.isDefault && device.driver.toLowerCase() === text,
    (device) => device.name.toLowerCase() === text,
    (device) => text !== 'auto' && device.name.toLowerCase().includes(text),
  ];
  const rank = ({ driver }: Device): number =>
    PREFERRED_DRIVERS.includes(driver) ? PREFERRED_DRIVERS.indexOf(driver) : PREFERRED_DRIVERS.length;
  const matches = meanings.map((means) => devices.filter(means)).find((found) => found.length > 0) ?? [];
  return matches.sort((a, b) => rank(a) - rank(b));
}

export function openStream(direction: Direction, device: Device, options: StreamOptions): PortAudioStream {
  const native = loadBinding();
  if (!native) throw new Error('naudiodon2 is not built');
  return native.create({
    [direction === 'output' ? 'outOptions' : 'inOptions']: {
      deviceId: device.id,
      sampleRate: options.rate,
      channelCount: options.channels,
      sampleFormat: FLOAT32,
      framesPerBuffer: options.bufferFrames,
      maxQueue: options.queueLength,
      // At this level it closes nothing: it has `write` report an underrun rather than print it.
      closeOnError: direction === 'output',
    },
  });
}

/** These drivers keep a buffer of their own whatever the block, so a longer one would add delay and little safety. */
export function suitableBufferFrames(device: Device): number {
  return ['JACK', 'ALSA', 'Core Audio'].includes(device.driver) ? 128 : 256;
}

/**
 * The environment for a process that will open devices. naudiodon2's own PortAudio has no JACK driver, so on Linux the
 * system's is put in front of it. Where there is none, the loader carries on without.
 */
export function portAudioEnvironment(base: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  if (process.platform !== 'linux') return base;
  const preload = [base.LD_PRELOAD, 'libportaudio.so.2'].filter(Boolean).join(':');
  return { JACK_NO_START_SERVER: '1', ...base, LD_PRELOAD: preload };
}
