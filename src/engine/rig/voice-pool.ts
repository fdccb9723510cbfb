// All of an engine's voices, and the choice of which to give up when there are too many.
import type { Channel } from '../midi/channel.ts';
import type { Machine } from '../run/machine.ts';
import { Voice } from './voice.ts';

/** A note this young is probably still in its attack, so its level says little. */
const YOUNG_SECONDS = 0.2;

export class VoicePool {
  readonly limit: number;
  /** Those that count against the limit, oldest first. */
  readonly playing: Voice[] = [];
  peak = 0;
  /** Some voice was gliding in the last block. */
  gliding = false;
  private readonly spare: Voice[];
  private readonly make: () => Voice;

  constructor(machine: Machine, limit: number, channel: Channel) {
    this.limit = limit;
    this.make = () => new Voice(machine, channel);
    // Each may need a second to fade out in.
    this.spare = Array.from({ length: 2 * limit }, this.make);
  }

  take(): Voice {
    return this.spare.pop() ?? this.make();
  }

  giveBack(voice: Voice): void {
    this.discount(voice);
    if (voice.record) voice.close();
    this.spare.push(voice);
  }

  count(voice: Voice): void {
    voice.counted = true;
    this.peak = Math.max(this.peak, this.playing.push(voice));
  }

  /** Fades a voice out quickly, in a spare place. */
  cut(voice: Voice, frames = voice.machine.frames.steal): void {
    this.discount(voice);
    voice.fadeOut(voice.fresh ? 1 : frames);
  }

  /** Cuts the voice that will be missed least: released before pedalled before held, and then the quietest. */
  steal(among: readonly Voice[]): void {
    let victim: Voice | null = null;
    let lowestRank = Number.POSITIVE_INFINITY;
    let lowestLevel = 0;
    for (const voice of among) {
      if (!voice.counted) continue;
      const { clock, rate } = voice.machine;
      const rank = Number(voice.gate) + Number(voice.note.down);
      const youth = (YOUNG_SECONDS * rate) / (clock - voice.startClock + 1);
      const level =
        (voice.level * (voice.releaseRoot ** 2 * voice.patch.script.kernel.trim) ** 2 + 1e-9) *
        (1 + youth + youth ** 3);
      if (rank > lowestRank || (rank === lowestRank && level >= lowestLevel)) continue;
      victim = voice;
      lowestRank = rank;
      lowestLevel = level;
    }
    if (victim) this.cut(victim);
  }

  discount(voice: Voice): void {
    if (!voice.counted) return;
    voice.counted = false;
    removeFrom(this.playing, voice);
  }
}

/** Keeps the order, and unlike `splice` makes no garbage. */
export function removeFrom<Item>(list: Item[], item: Item): void {
  const index = list.indexOf(item);
  if (index < 0) return;
  for (let i = index + 1; i < list.length; i++) list[i - 1] = list[i];
  list.pop();
}
