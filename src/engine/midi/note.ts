// A key that was pressed, and how it is being played now.
import { type Expression, playable } from '../run/runner.ts';
import type { PartSetup } from '../setup.ts';
import type { Channel } from './channel.ts';
import type { Pitch } from './pitch.ts';

const DEFAULT_BEND_SEMITONES = 2;
const MEMBER_BEND_SEMITONES = 48;

export class Note implements Expression {
  /** Where the key came from, and the channel whose part it plays. They differ under MPE. */
  channel: Channel;
  manager: Channel;
  key = 69;
  /** The key after transposing. */
  number = 69;
  velocity = 1;
  down = false;
  /** Caught by the sostenuto pedal. */
  latched = false;
  keyPressure = 0;
  /** Before bend. */
  hz = 440;
  freq = 440;
  bend = 1;
  pressure = 0;
  timbre = 0;
  modwheel = 0;
  // A member channel passes to another note once this key is up, so what it last said is kept here.
  private ownSemitones = 0;
  private ownPressure = 0;
  private ownTimbre = 0;
  private ownModwheel = 0;

  constructor(channel: Channel) {
    this.channel = channel;
    this.manager = channel;
  }

  get sustained(): boolean {
    return this.down || this.latched || this.manager.sustain || this.channel.sustain;
  }

  press(channel: Channel, key: number, number: number, velocity: number): void {
    this.channel = channel;
    this.manager = channel.manager;
    this.key = key;
    this.number = number;
    this.velocity = velocity;
    this.down = true;
    this.latched = false;
    this.keyPressure = this.ownSemitones = this.ownPressure = this.ownTimbre = this.ownModwheel = 0;
  }

  is(channel: Channel, key: number): boolean {
    return this.key === key && this.channel === channel;
  }

  /** Reads the channels and the tuning again. A key that the tuning now leaves silent keeps its pitch. */
  update(pitch: Pitch, part: PartSetup): void {
    const { channel, manager } = this;
    if (channel !== manager && this.down) {
      this.ownSemitones = channel.bend * (channel.bendSemitones ?? MEMBER_BEND_SEMITONES);
      this.ownPressure = channel.pressure;
      this.ownTimbre = channel.timbre;
      this.ownModwheel = channel.modwheel;
    }
    const range = manager.bendSemitones ?? part.bendSemitones ?? DEFAULT_BEND_SEMITONES;
    this.hz = pitch.hzOf(this.number, manager, part.tuning) || this.hz;
    this.bend = playable(2 ** ((manager.bend * range + this.ownSemitones) / 12));
    this.freq = playable(this.hz * this.bend);
    this.pressure = Math.max(manager.pressure, this.ownPressure, this.keyPressure);
    this.timbre = Math.max(manager.timbre, this.ownTimbre);
    this.modwheel = Math.max(manager.modwheel, this.ownModwheel);
  }
}
