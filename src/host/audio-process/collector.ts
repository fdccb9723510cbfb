// Keeps garbage collection short and out of the way. The device library and Node leave a little garbage with every
// block. Left alone, V8 sweeps it every few seconds, for over a millisecond and at any moment. Swept often, it takes half
// as long, and the sweep can come just after a block, when the next is furthest off.
import { PerformanceObserver } from 'node:perf_hooks';
import type { BlockSource, OutputInfo } from '../../audio/output.ts';

const SWEEP_SECONDS = 0.15;

/** Needs `--expose-gc`. */
export function sweep(): void {
  (globalThis as { gc?: (options: { type: 'minor' }) => void }).gc?.({ type: 'minor' });
}

export function sweepingBetweenBlocks(source: BlockSource, { rate, bufferFrames }: OutputInfo): BlockSource {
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

export function onCollection(listener: (startMs: number, pauseMs: number) => void): void {
  new PerformanceObserver((list) => {
    for (const { startTime, duration } of list.getEntries()) listener(startTime, duration);
  }).observe({ entryTypes: ['gc'] });
}
