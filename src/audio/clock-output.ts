// Real time with no device. Blocks fall due by the absolute time since the start, so late timers never add up to drift.
import { type BlockSource, DEFAULT_RATE, type Output, type OutputRequest } from './output.ts';

const BLOCK_FRAMES = 128;
/** About what a page's audio buffer can ride out. */
const UNDERRUN_MS = 20;
/** Further behind than this, as after the computer slept, the missed time is given up. */
const GIVE_UP_MS = 500;
/** Catching up yields this often, so that messages are still read under overload. */
const TURN_MS = 10;
const MOST_TIMER_MS = 2;

/** Returns the function to call often; each call renders the blocks that have fallen due. */
export function paceBlocks(source: BlockSource, blockMs: number, nowMs: () => number): () => void {
  let startMs = nowMs();
  let blocks = 0;
  let behind = false;
  return () => {
    const turnMs = nowMs();
    const lateMs = turnMs - (startMs + blocks * blockMs);
    const wasBehind = behind;
    behind = lateMs > Math.max(UNDERRUN_MS, blockMs);
    if (behind && !wasBehind) source.underrun();
    if (lateMs > GIVE_UP_MS) startMs += lateMs;
    while (startMs + blocks * blockMs <= turnMs && nowMs() - turnMs < TURN_MS) {
      source.render();
      blocks++;
    }
  };
}

export function openClockOutput(request: OutputRequest): Output {
  const { audio, rate = DEFAULT_RATE, bufferFrames = BLOCK_FRAMES } = request;
  return {
    info: { audio, driver: 'clock', rate, bufferFrames },
    start(source) {
      const blockMs = (1000 * bufferFrames) / rate;
      const renderDue = paceBlocks(source, blockMs, () => performance.now());
      setInterval(renderDue, Math.min(MOST_TIMER_MS, Math.ceil(blockMs)));
    },
  };
}
