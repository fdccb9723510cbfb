// A tuner: the estimator's readings, held against a target, with a needle that is calm without being late.
import { centsBetween, nearestKey, noteName } from '../../tuning/notes.ts';
import {
  nearestTarget,
  resolveTargets,
  type Target,
  type TunerSettings,
  type TunerTargets,
} from '../../tuning/strings.ts';
import { PitchEstimator, type PitchReading } from './estimator.ts';
import type { Samples } from './three-point.ts';

export interface TunerReading extends PitchReading {
  /** The semitone nearest to what is heard. */
  note: string | null;
  /** What to tune to. It outlasts a short gap in the readings, and a locked string is always given. */
  target: Target | null;
  /** From the target; positive is sharp. For a string it may pass 50. */
  cents: number | null;
  /** `cents`, steadied for drawing. It outlasts a short gap too. */
  needleCents: number | null;
  inTune: boolean;
}

/** The light comes on within the first figure, and stays on within the second. */
export const IN_TUNE_CENTS: { enter: number; leave: number } = { enter: 2, leave: 3 };

const HOLD_SECONDS = 0.3;
/** Another target must be this much nearer, or the name would flicker halfway between two. */
const TARGET_MARGIN_CENTS = 12;
const NEW_NOTE_CENTS = 40;
/** The part of the way that the needle moves each reading at rest, and the lag at which it moves twice as fast. */
const RESTING_STEP = 0.08;
const BRISK_CENTS = 1.5;

export class Tuner {
  targets: TunerTargets;
  private readonly estimator: PitchEstimator;
  private target: Target | null = null;
  private needleHz: number | null = null;
  /** A mean of the needle's recent lag: jitter cancels in it, and a turning peg does not. */
  private lagCents = 0;
  private settledReadings = 0;
  private heardAt = 0;
  private inTune = false;

  /** Throws a `TuningError` for bad settings. */
  constructor(rate: number, settings: TunerSettings = {}) {
    this.targets = resolveTargets(settings);
    this.estimator = new PitchEstimator(rate);
  }

  /** Replaces all the settings. If they are bad it throws a `TuningError`, and the old ones stay. */
  configure(settings: TunerSettings): void {
    this.targets = resolveTargets(settings);
    this.target = null;
  }

  push(samples: Samples): TunerReading[] {
    return this.estimator.push(samples).map((reading) => this.show(reading));
  }

  private show(reading: PitchReading): TunerReading {
    const { hz, time } = reading;
    if (hz !== null) {
      this.heardAt = time;
      this.moveNeedle(hz);
    } else if (time - this.heardAt > HOLD_SECONDS) {
      this.needleHz = null;
    }
    const target = this.needleHz === null ? this.targets.locked : this.chooseTarget(this.needleHz);
    this.target = target;
    const centsOf = (value: number | null) => (value !== null && target ? centsBetween(value, target.hz) : null);
    const needleCents = centsOf(this.needleHz);
    this.inTune = needleCents !== null && Math.abs(needleCents) <= IN_TUNE_CENTS[this.inTune ? 'leave' : 'enter'];
    const note = hz === null ? null : noteName(nearestKey(hz, this.targets.a4Hz));
    return { ...reading, note, target, cents: centsOf(hz), needleCents, inTune: this.inTune };
  }

  private moveNeedle(hz: number): void {
    if (this.needleHz === null || Math.abs(centsBetween(hz, this.needleHz)) > NEW_NOTE_CENTS) {
      this.needleHz = hz;
      this.lagCents = 0;
      this.settledReadings = 0;
      return;
    }
    this.lagCents += 0.25 * (centsBetween(hz, this.needleHz) - this.lagCents);
    // The first readings of a note are its roughest, so they are soon forgotten.
    const step = Math.max(2 / (++this.settledReadings + 2), RESTING_STEP * (1 + (this.lagCents / BRISK_CENTS) ** 2));
    this.needleHz += Math.min(0.7, step) * (hz - this.needleHz);
  }

  private chooseTarget(hz: number): Target {
    const nearest = nearestTarget(this.targets, hz);
    if (!this.target || this.settledReadings < 3) return nearest;
    const gainCents = Math.abs(centsBetween(hz, this.target.hz)) - Math.abs(centsBetween(hz, nearest.hz));
    return gainCents > TARGET_MARGIN_CENTS ? nearest : this.target;
  }
}
