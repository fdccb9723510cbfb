// Keeps the wanted MIDI inputs open as they come and go. No system announces that to us, so `poll` looks.
import { MidiParser } from './parser.ts';
import type { OpenPort, Port, PortScanner } from './port.ts';
import { scanRawPort } from './raw-port.ts';
import { scanSystemPorts, virtualPorts } from './system-ports.ts';

export const POLL_MS = 250;
export const MAX_PORTS = 60;

const ACTIVE_SENSING = 0xfe;
const SYSTEM_RESET = 0xff;
/** A keyboard that sends active sensing sends something every 300 ms, until its cable is pulled. */
const SILENT_POLLS = 3;

export interface MidiListener {
  /** A channel message or a SysEx. Each open port is a source, numbered from 1. */
  message(bytes: number[], source: number): void;
  /** The source can no longer release its own keys and pedals. */
  lost(source: number): void;
  portsChanged(names: string[]): void;
  /** Said once, until it is mended. */
  problem(text: string): void;
}

interface Connection {
  name: string;
  source: number;
  port: OpenPort;
  /** Polls since anything arrived; null unless it sends active sensing. */
  silentPolls: number | null;
}

/** `wanted` is `auto`, `none`, `raw:PATH`, or part of a port's name. */
export function scannerFor(wanted: string, scanSystem: PortScanner = scanSystemPorts): PortScanner {
  if (wanted === 'none') return () => [];
  if (wanted === 'auto') return () => [...scanSystem(), ...virtualPorts()];
  const rawPath = /^raw:(.+)/s.exec(wanted)?.[1];
  const matches = (port: Port): boolean =>
    [port.name, port.id.split('#')[0]].some((text) => text.toLowerCase().includes(wanted.toLowerCase()));
  return () => {
    const ports = rawPath ? scanRawPort(rawPath) : scanSystem().filter(matches);
    if (ports.length === 0) throw new Error(`waiting for "${rawPath ?? wanted}" to be plugged in`);
    return ports;
  };
}

export class MidiInputs {
  readonly #listener: MidiListener;
  readonly #connections = new Map<string, Connection>();
  #scan: PortScanner = () => [];
  #problems: string[] = [];

  constructor(listener: MidiListener) {
    this.#listener = listener;
  }

  /** Ports that the new scanner finds too stay open. */
  choose(scan: PortScanner): void {
    this.#scan = scan;
    this.poll();
  }

  poll(): void {
    const problems: string[] = [];
    let present: Port[] = [];
    let changed = false;
    try {
      present = this.#scan();
    } catch (error) {
      problems.push((error as Error).message);
    }
    for (const [id, connection] of this.#connections) {
      if (connection.port.alive && present.some((port) => port.id === id)) {
        this.#noticeSilence(connection);
        continue;
      }
      connection.port.close();
      this.#connections.delete(id);
      this.#listener.lost(connection.source);
      changed = true;
    }
    for (const port of present.filter(({ id }) => !this.#connections.has(id))) {
      try {
        this.#connections.set(port.id, this.#connect(port));
        changed = true;
      } catch (error) {
        problems.push(`"${port.name}" cannot be opened: ${(error as Error).message}`);
      }
    }
    if (changed) this.#listener.portsChanged([...this.#connections.values()].map(({ name }) => name));
    for (const problem of problems) if (!this.#problems.includes(problem)) this.#listener.problem(problem);
    this.#problems = problems;
  }

  #connect(port: Port): Connection {
    const taken = [...this.#connections.values()].map(({ source }) => source);
    let source = 1;
    while (taken.includes(source)) source++;
    if (source > MAX_PORTS) throw new Error(`${MAX_PORTS} inputs are open already`);
    const parser = new MidiParser((bytes) => this.#receive(connection, bytes));
    const opened = port.open((bytes) => parser.push(bytes));
    const connection: Connection = { name: port.name, source, port: opened, silentPolls: null };
    return connection;
  }

  #receive(connection: Connection, bytes: number[]): void {
    const [status] = bytes;
    if (status === ACTIVE_SENSING || connection.silentPolls !== null) connection.silentPolls = 0;
    if (status === SYSTEM_RESET) this.#listener.lost(connection.source);
    else if (status <= 0xf0) this.#listener.message(bytes, connection.source);
  }

  #noticeSilence(connection: Connection): void {
    if (connection.silentPolls === null || ++connection.silentPolls < SILENT_POLLS) return;
    connection.silentPolls = null;
    this.#listener.lost(connection.source);
  }
}
