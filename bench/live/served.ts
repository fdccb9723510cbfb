// The built `einmu serve`, driven as a page would drive it.
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { WebSocket } from 'ws';
import type { ClientMessage, ServerMessage } from '../../server/protocol.ts';
import type { AudioStatus } from '../../src/host/audio-process/messages.ts';
import { LAUNCHER } from '../../src/host/package-folder.ts';
import { giveUp, launch, SCRATCH, waitFor } from './surroundings.ts';

export const SCRIPT_FOLDER: string = path.join(SCRATCH, 'instruments');
fs.mkdirSync(SCRIPT_FOLDER);

type Status = Omit<AudioStatus, 'memoryBytes'> & { memoryBytes: { server: number; audio: number } };

export interface Served {
  pid: number;
  /** From starting the command until it answers, with its instrument loaded. */
  readyMs: number;
  send(message: ClientMessage): void;
  hear(listener: (message: ServerMessage) => void): void;
  status(): Promise<Status>;
  /** Resolves when the server next says that this script is loaded. */
  loaded(name: string): Promise<void>;
  stop(): Promise<void>;
}

async function freePort(): Promise<number> {
  const holder = net.createServer().listen(0, '127.0.0.1');
  await once(holder, 'listening');
  const { port } = holder.address() as net.AddressInfo;
  await once(holder.close(), 'close');
  return port;
}

export async function serve(env: NodeJS.ProcessEnv, flags: string[]): Promise<Served> {
  const port = await freePort();
  const command = [LAUNCHER, 'serve', '--port', String(port)];
  const places = ['--instruments', SCRIPT_FOLDER, '--state', path.join(SCRATCH, 'rig.json')];
  const status = async (): Promise<Status> => (await fetch(`http://127.0.0.1:${port}/api/status`)).json();
  // The first fetch loads Node's HTTP client, which is no part of the server's start.
  await status().catch(() => null);
  const startMs = performance.now();
  const server = launch(process.execPath, [...command, ...places, '--midi', 'none', ...flags], env);
  server.stdout?.resume();
  const { driver } = await waitFor('the server', () => status().catch(() => null));
  const readyMs = performance.now() - startMs;
  if (driver === 'clock') giveUp('einmu found no audio device. Run "einmu doctor".');

  const socket = new WebSocket(`ws://127.0.0.1:${port}/ws`);
  socket.on('message', (data) => {
    const message = JSON.parse(String(data)) as { type: string; name?: string; message?: string };
    if (message.type === 'loaded') socket.emit(`loaded ${message.name}`);
    else if (message.message) console.error(`The server says: ${message.message}`);
  });
  await once(socket, 'open');
  return {
    pid: server.pid as number,
    readyMs,
    status,
    send: (message) => socket.send(JSON.stringify(message)),
    hear: (listener) => socket.on('message', (data) => listener(JSON.parse(String(data)))),
    loaded: async (name) => void (await once(socket, `loaded ${name}`)),
    async stop() {
      server.kill('SIGINT');
      await once(server, 'exit');
    },
  };
}
