import type { Note } from '../midi/note.ts';

/** What a part is playing, as its effects see it. */
export interface Playing {
  /** The latest. */
  note: Note;
  gate: boolean;
  keys: number;
  /** When the latest key went down, and when the first one did after all had been up. */
  struckClock: number;
  phraseClock: number;
}
