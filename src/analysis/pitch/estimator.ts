// The streaming pitch estimator: samples in, fifty readings a second out, each from past audio alone.
import { centsBetween } from '../../tuning/notes.ts';
import { clearPeaks, guessNote, isBeyondDoubt, newPeaks } from './guess.ts';
import { isHarmonicOf, matchSeries, type Series } from './harmonics.ts';
import { History } from './history.ts';
import { HumCanceller } from './hum.ts';
import { FEWEST_PERIODS, Note, type Scene } from './note.ts';
import { ONSET_WINDOW_SECONDS, OnsetDetector } from './onset.ts';
import { type Peak, Spectrum } from './spectrum.ts';
import type { Samples } from './three-point.ts';

export interface PitchReading {
  /** Seconds of input so far. */
  time: number;
  /** The fundamental, or null if no note is sounding. */
  hz: number | null;
  /** RMS of the input since the last reading, where a full-scale square wave is 0. */
  levelDb: number;
}

export const READINGS_PER_SECOND: number = 50;

const LOWEST_RATE = 2000;
const SILENCE_DB = -120;
const HISTORY_SECONDS = 0.8;
const SHORTEST_SPECTRUM_SECONDS = 0.038;
const LONGEST_SPECTRUM_SECONDS = 0.34;
/** For this long after an onset the note's name is open. After that it can never move by an octave. */
const ATTACK_SECONDS = 0.36;
/** Onsets closer than this are one pluck. */
const SAME_PLUCK_SECONDS = 0.15;
const AGREEMENT_CENTS = 40;
/** The frames for which a guess must hold: just after an onset, and with none to vouch for it. */
const ATTACK_FRAMES = 2;
const UNANNOUNCED_FRAMES = 5;
const TAKEOVER_SCORE = 1.5;
const FORGET_AFTER_FRAMES = 2 * READINGS_PER_SECOND;

export class PitchEstimator {
  readonly rate: number;
  private readonly history: History;
  private readonly hum: HumCanceller;
  private readonly onsets: OnsetDetector;
  private readonly frame: Float64Array;
  private frames = 0;
  private samplesInFrame = 0;
  /** Positions in the history. */
  private onsetAt = 0;
  private backgroundEnd = 0;
  private background: Spectrum | null = null;
  private note: Note | null = null;
  private noteWasPlucked = false;
  private silentFrames = 0;
  private rival = { hz: 0, frames: 0 };

  constructor(rate: number) {
    if (!(rate >= LOWEST_RATE && Number.isFinite(rate))) {
      throw new RangeError(`finding a pitch needs a sample rate of at least ${LOWEST_RATE} Hz, not ${rate}`);
    }
    this.rate = rate;
    this.frame = new Float64Array(Math.round(rate / READINGS_PER_SECOND));
    this.history = new History(rate, HISTORY_SECONDS, this.frame.length);
    this.hum = new HumCanceller(this.history);
    this.onsets = new OnsetDetector(this.history.rate);
  }

  /** Takes mono samples. How they are cut into blocks makes no difference to the readings. */
  push(samples: Samples): PitchReading[] {
    const readings: PitchReading[] = [];
    const { frame } = this;
    for (let from = 0; from < samples.length; ) {
      const part = samples.subarray(from, from + frame.length - this.samplesInFrame);
      frame.set(part, this.samplesInFrame);
      from += part.length;
      this.samplesInFrame = (this.samplesInFrame + part.length) % frame.length;
      if (this.samplesInFrame > 0) break;
      const levelDb = Math.max(SILENCE_DB, 10 * Math.log10(mendAndMeasure(frame)));
      this.history.add(frame);
      readings.push({ time: (++this.frames * frame.length) / this.rate, hz: this.read(), levelDb });
    }
    return readings;
  }

  private read(): number | null {
    const { rate, count } = this.history;
    const heldHz = this.silentFrames === 0 ? (this.note?.hz ?? null) : null;
    this.hum.listen(this.noteWasPlucked ? heldHz : null);
    const samples = this.hum.clean();
    if (this.onsets.hears(samples)) this.beginPluck();
    const fresh = Math.min(samples.length, count - this.onsetAt);
    if (fresh < SHORTEST_SPECTRUM_SECONDS * rate) return heldHz;

    const length = Math.min(fresh, Math.round(LONGEST_SPECTRUM_SECONDS * rate));
    const spectrum = new Spectrum(samples, rate, samples.length - length, length);
    const scene: Scene = { samples, rate, fresh, spectrum, hum: this.hum };
    const isAttack = fresh <= ATTACK_SECONDS * rate;
    if (isAttack) {
      const end = samples.length - (count - this.backgroundEnd);
      this.background = end >= length ? new Spectrum(samples, rate, end - length, length) : this.background;
    } else if (this.silentFrames > UNANNOUNCED_FRAMES) {
      this.background = null;
    }
    this.chooseNote(scene, isAttack);
    if (!this.note) return null;
    if (this.note.hz < FEWEST_PERIODS * spectrum.resolutionHz) return heldHz;

    // A note that has stopped comes back only through a guess, so that noise cannot revive it.
    const hz = this.silentFrames > UNANNOUNCED_FRAMES ? null : this.note.follow(scene);
    this.silentFrames = hz === null ? this.silentFrames + 1 : 0;
    if (this.silentFrames > FORGET_AFTER_FRAMES) this.note = null;
    return hz;
  }

  private beginPluck(): void {
    const { rate, count } = this.history;
    if (count - this.onsetAt > SAME_PLUCK_SECONDS * rate) {
      this.backgroundEnd = count - Math.round(ONSET_WINDOW_SECONDS * rate);
    }
    this.onsetAt = Math.max(0, count - Math.round(rate / READINGS_PER_SECOND));
    this.rival = { hz: 0, frames: 0 };
    if (this.silentFrames > 0) this.note = null;
    this.hum.restart();
  }

  private chooseNote(scene: Scene, isAttack: boolean): void {
    const peaks = clearPeaks(scene);
    const guess = guessNote(scene, newPeaks(peaks, this.background));
    const agrees = (hz: number) => guess !== null && Math.abs(centsBetween(guess.hz, hz)) < AGREEMENT_CENTS;
    this.rival = { hz: guess?.hz ?? 0, frames: agrees(this.rival.hz) ? this.rival.frames + 1 : 1 };
    if (!guess) return;
    const attackFrames = !this.note && isBeyondDoubt(guess, scene) ? 1 : ATTACK_FRAMES;
    if (this.rival.frames < (isAttack ? attackFrames : UNANNOUNCED_FRAMES)) return;
    if (this.note && (agrees(this.note.hz) || (!isAttack && isHarmonicOf(guess.hz, this.note.hz)))) {
      if (this.silentFrames > 0 && agrees(this.note.hz)) this.note.hz = guess.hz;
      this.silentFrames = 0;
    } else if (isAttack || this.yieldsTo(guess, peaks, scene)) {
      this.note = new Note(guess.hz);
      // The start of the input sounds like an onset, whatever is on it.
      this.noteWasPlucked = this.backgroundEnd > 0;
      this.silentFrames = 0;
    }
  }

  /** Whether the note gives way to another that came with no onset. */
  private yieldsTo(guess: Series, peaks: Peak[], { spectrum }: Scene): boolean {
    if (!this.note) return true;
    if (isHarmonicOf(this.note.hz, guess.hz)) return false;
    if (this.silentFrames > 0) return true;
    return guess.score > TAKEOVER_SCORE * matchSeries(peaks, spectrum.resolutionHz, this.note.hz).score;
  }
}

/** Zeroes any sample that is no sound, such as a NaN, and returns the mean power. */
function mendAndMeasure(frame: Float64Array): number {
  let energy = 0;
  for (let n = 0; n < frame.length; n++) {
    if (Math.abs(frame[n]) < 1e9) energy += frame[n] * frame[n];
    else frame[n] = 0;
  }
  return energy / frame.length;
}
