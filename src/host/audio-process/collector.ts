// Keeps garbage collection short and out of the way. The device library and Node leave a little garbage with every
// block. Left alone, V8 sweeps it every few seconds, for over a millisecond and at any moment. Swept often, it takes a
// third as long, and the sweep can come just after a block, when the next is furthest off.
import { GCProfiler, setFlagsFromString } from 'node:v8';
import type { BlockSource, Output, OutputInfo } from '../../audio/output.ts';
import type { Kernel } from '../../compiler/kernel.ts';

const SWEEP_SECONDS = 0.15;
const MOST_ALLOWANCE_MS = 40;
const MOST_STALE_BYTES = { silent: 4 << 20, sounding: 14 << 20 };

/** From `--expose-gc`. */
const { gc } = globalThis as { gc?: (options?: { type: 'minor' }) => void };

export function sweep(): void {
  gc?.({ type: 'minor' });
}

export function sweepingBetweenBlocks(source: BlockSource, { rate, bufferFrames }: OutputInfo): BlockSource {
  // Otherwise each sweep gives the nursery's pages back to the system and takes them again, which is most of its time.
  // At start-up this flag would also move the compilers onto this thread.
  setFlagsFromString('--predictable');
  const blocksPerSweep = Math.ceil((SWEEP_SECONDS * rate) / bufferFrames);
  let blocks = 0;
  return {
    render() {
      blocks = (blocks + 1) % blocksPerSweep;
      if (blocks === 0) setImmediate(sweep);
      return source.render();
    },
    underrun: () => source.underrun(),
  };
}

/**
 * Only a full collection frees a kernel's machine code, and that takes longer than a block. So it waits for silence if it
 * can, and the device is first given enough sound to last through it.
 */
export class StaleKernels {
  readonly #output: Output;
  readonly #loadedBytes = new Map<string, number>();
  #staleBytes = 0;
  #collecting = false;
  #allowanceMs = 10;

  constructor(output: Output) {
    this.#output = output;
  }

  noteLoad(name: string, { wasm, tables, samples }: Kernel): void {
    const dataBytes = samples.reduce((sum, file) => sum + (file?.byteLength ?? 0), tables.length);
    this.#staleBytes += this.#loadedBytes.get(name) ?? 0;
    // As measured: two copies of the module, its machine code, and V8's records of it.
    this.#loadedBytes.set(name, 4 * wasm.length + dataBytes + 30_000);
  }

  async freeIfDue(silent: boolean): Promise<void> {
    if (this.#collecting || this.#staleBytes < MOST_STALE_BYTES[silent ? 'silent' : 'sounding']) return;
    this.#collecting = true;
    await this.#output.runAhead?.(this.#allowanceMs);
    const startMs = performance.now();
    gc?.();
    this.#allowanceMs = Math.min(MOST_ALLOWANCE_MS, 1.5 * (performance.now() - startMs));
    this.#staleBytes = 0;
    this.#collecting = false;
  }
}

/** A `PerformanceObserver` would do, but for each collection it leaves 4 KB that only a full one frees. */
export class PauseWatch {
  readonly #profiler = new GCProfiler();
  #longestMs = 0;

  constructor() {
    this.#profiler.start();
  }

  /** The records pile up until this is called. */
  longestMs(): number {
    for (const { cost } of this.#profiler.stop().statistics) this.#longestMs = Math.max(this.#longestMs, cost / 1000);
    this.#profiler.start();
    return this.#longestMs;
  }
}
