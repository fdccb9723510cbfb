// The operating system's MIDI inputs, through RtMidi. It prints to stderr, so use it from a process that has none.
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { Input } from '@julusian/midi';
import type { OpenPort, Port } from './port.ts';

const VIRTUAL_NAME = 'einmu';

const NO_MIDI_SYSTEM =
  process.platform === 'linux'
    ? 'there is no ALSA sequencer. Run "sudo modprobe snd-seq" (in a container, pass /dev/snd), or play from the page'
    : 'the MIDI system did not start. Play from the page instead';

/** The library touches an input once more after it is destroyed, so it must outlive that. */
const KEEP_DESTROYED_MS = 5000;

/** Used only to list ports. One is kept because each new one is a client that other programs see come and go. */
let lister: Input | undefined;

function createInput(): Input {
  try {
    const library = createRequire(import.meta.url)('@julusian/midi') as { Input: typeof Input };
    return new library.Input();
  } catch {
    throw new Error(NO_MIDI_SYSTEM);
  }
}

function listen(connect: (input: Input) => void, onBytes: (bytes: Uint8Array) => void): OpenPort {
  const input = createInput();
  const close = (): void => {
    input.destroy();
    setTimeout(() => input.removeAllListeners(), KEEP_DESTROYED_MS).unref();
  };
  // Keep SysEx and active sensing; drop the clock.
  input.ignoreTypes(false, true, false);
  input.on('messageBuffer', (_deltaSeconds, bytes) => onBytes(bytes));
  try {
    connect(input);
  } catch {
    close();
    throw new Error('another program may be using it');
  }
  return { alive: true, close };
}

/** ALSA's "Keys:Keys MIDI 1 24:0" becomes "Keys MIDI 1", which stays the same when it is plugged in again. */
export function plainPortName(systemName: string): string {
  const [, client, port] = /^(.*?):(.*) \d+:\d+$/.exec(systemName) ?? [];
  if (client === undefined) return systemName;
  return port.startsWith(client) ? port : `${client}: ${port}`;
}

/**
 * A keyboard that comes back between two polls, as when the computer wakes, has its old name but not its connection.
 * ALSA gives each card four client numbers from 16, and makes the card's device file anew each time.
 */
function cardIdentity(systemName: string): number {
  const client = Number(/ (\d+):\d+$/.exec(systemName)?.[1]);
  if (!(client >= 16 && client < 128)) return 0;
  return statSync(`/dev/snd/controlC${(client - 16) >> 2}`, { throwIfNoEntry: false })?.ino ?? 0;
}

export function scanSystemPorts(): Port[] {
  lister ??= createInput();
  const ports: Port[] = [];
  for (let index = 0, count = lister.getPortCount(); index < count; index++) {
    const systemName = lister.getPortName(index);
    // The name is empty if the port went while the list was being read.
    if (systemName === '') continue;
    // Two keyboards of one model have the same name on macOS.
    const twins = ports.filter(({ id }) => id.startsWith(`${systemName}#`)).length;
    ports.push({
      id: `${systemName}#${twins}#${cardIdentity(systemName)}`,
      name: plainPortName(systemName),
      open: (onBytes) => listen((input) => input.openPort(index), onBytes),
    });
  }
  return ports;
}

/** A port that other programs can send to. Windows has no such thing. */
export function virtualPorts(): Port[] {
  if (process.platform === 'win32') return [];
  const open: Port['open'] = (onBytes) => listen((input) => input.openVirtualPort(VIRTUAL_NAME), onBytes);
  return [{ id: 'virtual', name: `${VIRTUAL_NAME} (virtual)`, open }];
}
