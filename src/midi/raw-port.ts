// MIDI bytes from a FIFO, a serial line or a device file such as /dev/snd/midiC1D0.
import { closeSync, constants, openSync, readSync, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { isatty, ReadStream } from 'node:tty';
import type { OpenPort, Port } from './port.ts';

type OnBytes = (bytes: Uint8Array) => void;

function followStream(stream: Socket, onBytes: OnBytes): OpenPort {
  stream.on('data', onBytes).on('error', () => stream.destroy());
  return {
    get alive() {
      return stream.readable;
    },
    close: () => stream.destroy(),
  };
}

/** Node cannot wait on a device file without tying up a thread that nothing can free, so it is asked every millisecond. */
function pollDevice(descriptor: number, onBytes: OnBytes): OpenPort {
  const buffer = new Uint8Array(256);
  const timer = setInterval(() => {
    try {
      onBytes(buffer.subarray(0, readSync(descriptor, buffer)));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') port.alive = false;
    }
  }, 1);
  const port = {
    alive: true,
    close(): void {
      clearInterval(timer);
      closeSync(descriptor);
    },
  };
  return port;
}

function openFifo(path: string, onBytes: OnBytes): OpenPort {
  // Holding the writing end too means that writers can come and go without ending the stream.
  const fd = openSync(path, constants.O_RDWR | constants.O_NONBLOCK);
  return followStream(new Socket({ fd, readable: true, writable: false }), onBytes);
}

function openDeviceFile(path: string, onBytes: OnBytes): OpenPort {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
  if (!isatty(descriptor)) return pollDevice(descriptor, onBytes);
  return followStream(new ReadStream(descriptor).setRawMode(true), onBytes);
}

export function scanRawPort(path: string): Port[] {
  const file = statSync(path, { throwIfNoEntry: false });
  if (!file) return [];
  if (!file.isFIFO() && !file.isCharacterDevice()) throw new Error(`${path} is not a MIDI device or a FIFO`);
  const open = file.isFIFO() ? openFifo : openDeviceFile;
  return [{ id: `${file.dev}:${file.ino}`, name: path, open: (onBytes) => open(path, onBytes) }];
}
