// The built `einmu serve` in a scratch folder, for the benchmarks that need no sound card.
import { once } from 'node:events';
import path from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import WebSocket from 'ws';
import type { ClientMessage } from '../server/protocol.ts';
import { LAUNCHER } from '../src/host/package-folder.ts';
import { giveUp, launch, SCRATCH } from './live/surroundings.ts';

export interface SpawnedServer {
  /** From starting the command until it says that it is ready. */
  readyMs: number;
  connect(): Promise<WebSocket>;
  status(): Promise<{ underruns: number; voices: number; memoryBytes: { server: number; audio: number } }>;
  stop(): Promise<void>;
}

export function send(socket: WebSocket, message: ClientMessage): void {
  socket.send(JSON.stringify(message));
}

async function addressIn(output: Readable): Promise<string> {
  for await (const line of createInterface(output)) {
    const url = /ready at (\S+)/.exec(line)?.[1];
    if (url) return url;
  }
  return giveUp('The server did not start. Is it built?');
}

export async function spawnServer(...flags: string[]): Promise<SpawnedServer> {
  const command = [LAUNCHER, '--port', '0', '--midi', 'none'];
  const places = ['--instruments', SCRATCH, '--state', path.join(SCRATCH, 'rig.json')];
  const startMs = performance.now();
  const server = launch(process.execPath, [...command, ...places, ...flags], process.env);
  const url = await addressIn(server.stdout as Readable);
  server.stdout?.resume();
  return {
    readyMs: performance.now() - startMs,
    async connect() {
      const socket = new WebSocket(`${url.replace('http', 'ws')}ws`);
      await once(socket, 'open');
      return socket;
    },
    status: async () => (await fetch(`${url}api/status`)).json(),
    async stop() {
      server.kill();
      await once(server, 'exit');
    },
  };
}
