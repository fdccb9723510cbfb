// A scratch folder, and programs that last only as long as the benchmark.
import { type ChildProcess, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const SCRATCH: string = fs.mkdtempSync(path.join(os.tmpdir(), 'einmu-bench-'));

const programs: ChildProcess[] = [];

process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));
process.on('exit', () => {
  for (const program of programs.reverse()) program.kill();
  fs.rmSync(SCRATCH, { recursive: true, force: true, maxRetries: 3 });
});

export function giveUp(message: string): never {
  console.error(message);
  process.exit(1);
}

export function launch(command: string, args: string[], env: NodeJS.ProcessEnv, debianPackage = command): ChildProcess {
  const program = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'ignore'] });
  program.on('error', () => giveUp(`${command} is missing. On Debian: sudo apt install ${debianPackage}`));
  programs.push(program);
  return program;
}

export async function waitFor<T>(what: string, look: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = performance.now() + 15_000; performance.now() < deadline; await sleep(2)) {
    const seen = await look();
    if (seen) return seen;
  }
  return giveUp(`Gave up waiting for ${what}.`);
}

export function summarise(milliseconds: number[]): string {
  const sorted = milliseconds.toSorted((a, b) => a - b);
  if (sorted.length === 0) return 'not measured';
  const [least, median, most] = [0, sorted.length >> 1, sorted.length - 1].map((at) => sorted[at].toFixed(1));
  return `median ${median} ms, from ${least} to ${most}, of ${sorted.length}`;
}
