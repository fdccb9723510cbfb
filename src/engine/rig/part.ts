// An instrument and its effects on a channel.
//   voices -> the instrument's own effects -> MIDI volume and pan -> + audio input -> effects -> the part's volume and pan
import { CC, type Channel } from '../midi/channel.ts';
import type { Pitch } from '../midi/pitch.ts';
import { Bus } from '../mix/bus.ts';
import { dbToGain, Fader } from '../mix/fader.ts';
import type { Machine } from '../run/machine.ts';
import type { PartSetup } from '../setup.ts';
import { Chain, type Scripts } from './chain.ts';
import { Instrument } from './instrument.ts';
import { Keyboard } from './keyboard.ts';
import type { Slot } from './slot.ts';
import { removeFrom, type VoicePool } from './voice-pool.ts';

/** What all the parts of an engine share. */
export interface Stage {
  machine: Machine;
  pool: VoicePool;
  pitch: Pitch;
  channels: readonly Channel[];
}

const instrumentBus = new Bus();
const partBus = new Bus();

export class Part {
  setup: PartSetup;
  channel: Channel;
  instrument: Instrument | null = null;
  /** With those that it has changed from, while they ring on. */
  readonly instruments: Instrument[] = [];
  /** The slots that are in the rig. */
  slots: Slot[] = [];
  readonly keyboard: Keyboard;
  /** It has left the rig, and takes no new notes. */
  removed = false;
  private readonly stage: Stage;
  private readonly chain: Chain;
  private readonly midiFader: Fader;
  private readonly inputFader: Fader;
  private readonly fader: Fader;
  private inputUntil = 0;
  private removedClock = 0;

  constructor(stage: Stage, setup: PartSetup) {
    const { machine } = stage;
    this.stage = stage;
    this.setup = setup;
    this.channel = stage.channels[setup.channel - 1];
    this.keyboard = new Keyboard(machine, stage.pitch, this, this.channel);
    this.chain = new Chain(machine);
    this.midiFader = new Fader(machine.frames.param);
    this.inputFader = new Fader(machine.frames.param);
    this.fader = new Fader(machine.frames.param);
  }

  get sounding(): boolean {
    for (const instrument of this.instruments) if (instrument.sounding) return true;
    return this.chain.ringing;
  }

  configure(setup: PartSetup): void {
    const { machine, pool, channels } = this.stage;
    const wanted = setup.instrument;
    this.setup = setup;
    this.channel = channels[setup.channel - 1];
    this.instrument =
      wanted && (this.instruments.find((known) => known.fits(wanted)) ?? new Instrument(machine, pool, wanted));
    if (wanted && this.instrument) {
      this.instrument.configure(wanted);
      if (!this.instruments.includes(this.instrument)) this.instruments.push(this.instrument);
    }
    this.chain.configure(setup.effects);
    this.fader.set(setup.muted ? 0 : dbToGain(setup.volumeDb ?? 0), setup.pan ?? 0);
    this.inputFader.set(setup.audioInput ? 1 : 0, 0);
    const fadedAt = Math.min(this.inputUntil, machine.clock + machine.frames.param);
    this.inputUntil = setup.audioInput ? Number.POSITIVE_INFINITY : fadedAt;
    if (!this.keyboard.note.down) this.keyboard.note.channel = this.keyboard.note.manager = this.channel;
  }

  /** Its notes are released, and its effects ring out. */
  remove(): void {
    this.configure({ ...this.setup, audioInput: false });
    this.removed = true;
    this.removedClock = this.stage.machine.clock;
    for (const { voices } of this.instruments) for (const voice of voices) if (voice.gate) voice.release();
  }

  settle(scripts: Scripts): void {
    const { instrument, keyboard } = this;
    for (const each of this.instruments) each.settle(scripts, keyboard);
    this.chain.settle(scripts, keyboard);
    const effects = [...(instrument?.chain.effects ?? []), ...this.chain.effects].filter(({ removed }) => !removed);
    this.slots = instrument ? [instrument, ...effects] : effects;
    this.followMixer();
  }

  /** `waking` is for what a player does, to which an effect may answer even in silence. */
  followKeyboard(waking: boolean): void {
    for (const { chain } of this.instruments) chain.follow(this.keyboard, waking);
    this.chain.follow(this.keyboard, waking);
  }

  /** A script that binds one of these controllers takes it over. */
  followMixer(): void {
    const { volume, expression, pan } = this.channel;
    const gain = (this.isBound(CC.volume) ? 1 : volume) * (this.isBound(CC.expression) ? 1 : expression);
    this.midiFader.set(gain, this.isBound(CC.pan) ? 0 : pan);
  }

  /** Stops its sound at once, tails and all. */
  hush(): void {
    for (const { voices, chain } of this.instruments) {
      for (const voice of voices) this.stage.pool.cut(voice);
      chain.hush();
    }
    this.chain.hush();
  }

  close(): void {
    for (const instrument of this.instruments) instrument.close();
    this.chain.close();
  }

  process(output: Bus, input: Bus, frames: number): void {
    const { instruments } = this;
    const { clock } = this.stage.machine;
    this.keyboard.shareKeyCount();
    for (let i = instruments.length - 1; i >= 0; i--) {
      const instrument = instruments[i];
      instrument.process(instrumentBus, frames);
      partBus.take(instrumentBus, frames);
      const isInRig = instrument === this.instrument && !this.removed;
      if (isInRig || instrument.voices.length > 0) instrument.playedClock = clock;
      else instrument.chain.endAfterTail(instrument.playedClock);
      if (instrument === this.instrument || instrument.sounding) continue;
      instrument.close();
      removeFrom(instruments, instrument);
    }
    this.midiFader.apply(partBus, frames);
    if (this.removed) this.chain.endAfterTail(this.instrument?.playedClock ?? this.removedClock);
    if (clock < this.inputUntil) {
      instrumentBus.add(input, frames);
      this.inputFader.apply(instrumentBus, frames);
      partBus.take(instrumentBus, frames);
    }
    this.chain.process(partBus, frames);
    this.fader.apply(partBus, frames);
    output.take(partBus, frames);
  }

  private isBound(cc: number): boolean {
    for (const slot of this.slots) if (slot.listensTo(cc)) return true;
    return false;
  }
}
