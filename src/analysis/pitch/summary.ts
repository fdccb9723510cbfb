// From a recording's readings to the notes in it.
import { centsBetween } from '../../tuning/notes.ts';
import { PitchEstimator, type PitchReading } from './estimator.ts';
import type { Samples } from './three-point.ts';

export interface HeardNote {
  fromSeconds: number;
  toSeconds: number;
  /** The median of its readings. */
  hz: number;
}

/** A step this large between readings, or a gap this long, ends a note. */
const STEP_CENTS = 50;
const GAP_SECONDS = 0.25;
const SHORTEST_SECONDS = 0.1;

/** In order. Brief ones are left out, unless there is nothing else. */
export function heardNotes(readings: readonly PitchReading[]): HeardNote[] {
  const runs: { time: number; hz: number }[][] = [];
  for (const { time, hz } of readings) {
    if (hz === null) continue;
    const last = runs.at(-1)?.at(-1);
    if (!last || time - last.time > GAP_SECONDS || Math.abs(centsBetween(hz, last.hz)) > STEP_CENTS) runs.push([]);
    runs[runs.length - 1].push({ time, hz });
  }
  const notes = runs.map((run) => ({
    fromSeconds: run[0].time,
    toSeconds: run[run.length - 1].time,
    hz: run.map(({ hz }) => hz).sort((a, b) => a - b)[run.length >> 1],
  }));
  const held = notes.filter((note) => duration(note) >= SHORTEST_SECONDS);
  return held.length > 0 ? held : notes;
}

export function longestNote(notes: readonly HeardNote[]): HeardNote | null {
  return notes.toSorted((a, b) => duration(b) - duration(a))[0] ?? null;
}

/** The fundamental of the longest note in a mono recording, or null if it has none. */
export function measurePitch(samples: Samples, rate: number): number | null {
  return longestNote(heardNotes(new PitchEstimator(rate).push(samples)))?.hz ?? null;
}

function duration(note: HeardNote): number {
  return note.toSeconds - note.fromSeconds;
}
