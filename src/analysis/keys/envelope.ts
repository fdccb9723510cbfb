// How loud a note is, and how fast it dies.
import { decibels, type Samples } from '../sound.ts';

/** The level in dB of each block, about its own mean, so that a slow drift of DC does not count as sound. */
export function blockLevels(samples: Samples, blockFrames: number): number[] {
  const levels: number[] = [];
  const frames = Math.max(1, Math.min(Math.round(blockFrames), samples.length));
  for (let from = 0; from + frames <= samples.length; from += frames) {
    let [sum, squares] = [0, 0];
    for (let frame = from; frame < from + frames; frame++) sum += samples[frame];
    for (let frame = from; frame < from + frames; frame++) squares += (samples[frame] - sum / frames) ** 2;
    levels.push(decibels(Math.sqrt(squares / frames)));
  }
  return levels;
}

export const loudestOf = (levels: number[]): number => levels.reduce((most, level) => Math.max(most, level), -Infinity);

/** From where the note begins until it has fallen by 60 dB. */
export function soundingPart(samples: Samples, rate: number): Samples {
  const blockFrames = Math.max(8, Math.round(rate / 1000));
  const levels = blockLevels(samples, blockFrames);
  const floor = loudestOf(levels) - 60;
  const [first, last] = [levels.findIndex((level) => level > floor), levels.findLastIndex((level) => level > floor)];
  return samples.subarray(first * blockFrames, (last + 2) * blockFrames);
}

/** Slower than this, a note counts as sustained. */
const SLOWEST_DB_PER_SECOND = 0.25;

/** The time from the loudest moment to 60 dB under it, carried on in a straight line if the samples end first. */
export function decaySecondsOf(samples: Samples, rate: number, hz: number | null): number | null {
  const wantedFrames = Math.min(soundingPart(samples, rate).length / 40, rate / 20);
  // Whole periods keep the level from rippling.
  const blockFrames = Math.max(4, Math.round(hz ? (Math.ceil((wantedFrames * hz) / rate) * rate) / hz : wantedFrames));
  const levels = blockLevels(samples, blockFrames);
  const loudest = loudestOf(levels);
  const [top, floor] = [levels.indexOf(loudest), loudest - 60];
  const last = levels.findLastIndex((level) => level > floor);
  const secondsTo = (block: number): number => ((block - top) * blockFrames) / rate;
  if (last < levels.length - 1) return secondsTo(last + (levels[last] - floor) / (levels[last] - levels[last + 1]));

  const tail = levels.slice(Math.ceil((top + levels.length) / 2));
  if (tail.length < 4) return null;
  const mean = tail.reduce((sum, level) => sum + level) / tail.length;
  const middle = (tail.length - 1) / 2;
  const slope =
    tail.reduce((sum, level, at) => sum + (at - middle) * level, 0) / ((tail.length ** 3 - tail.length) / 12);
  const scatter = Math.sqrt(
    tail.reduce((sum, level, at) => sum + (level - mean - slope * (at - middle)) ** 2, 0) / tail.length,
  );
  // Beats and tremolo also tilt the tail, but they neither keep to a line nor stay down.
  const isSteadyFall = -slope * tail.length > 4 * scatter && loudestOf(tail) < loudest + (slope * tail.length) / 3;
  if ((-slope * rate) / blockFrames < SLOWEST_DB_PER_SECOND || !isSteadyFall) return null;
  return secondsTo(levels.length - 1 - middle + (floor - mean) / slope);
}
