// What each MIDI message does to the channels and the rig.
import { decodeTuningMessage } from '../../tuning/mts.ts';
import { KEY_COUNT } from '../../tuning/notes.ts';
import type { Part } from '../rig/part.ts';
import type { Rig } from '../rig/rig.ts';
import type { Notice } from '../setup.ts';
import { CC, type Channel } from './channel.ts';
import { isRegistering, register, Zones } from './registered.ts';

const STATUS = { noteOff: 0x8, noteOn: 0x9, keyPressure: 0xa, control: 0xb, program: 0xc, pressure: 0xd, bend: 0xe };
const PEDALS = [CC.sustain, CC.sostenuto, CC.soft];
const PEDAL_DOWN = 64;
const MAX_PORTAMENTO_SECONDS = 3;

/** Both ends reach 1, though the centre is not midway between them. */
const centred = (value: number, centre: number): number => (value - centre) / (value > centre ? centre - 1 : centre);

export class Receiver {
  readonly zones: Zones;
  /** Note-ons that have sounded. */
  notes = 0;
  /** The parameter that the next controller to move is bound to. */
  learning: { slot: string; name: string } | null = null;
  private readonly rig: Rig;
  private readonly channels: readonly Channel[];
  private readonly notify: (notice: Notice) => void;
  private readonly softTakeover: boolean;

  constructor(rig: Rig, notify: (notice: Notice) => void, softTakeover: boolean) {
    this.rig = rig;
    this.channels = rig.stage.channels;
    this.zones = new Zones(this.channels);
    this.notify = notify;
    this.softTakeover = softTakeover;
  }

  receive(status: number, first: number, second: number, source: number): void {
    const channel = this.channels[status & 15];
    switch (status >> 4) {
      case STATUS.noteOff:
        this.lift(channel, first);
        break;
      case STATUS.noteOn:
        this.lift(channel, first);
        if (second > 0) this.press(channel, first, second, source);
        break;
      case STATUS.keyPressure:
        for (const part of this.rig.parts) part.keyboard.pressKey(channel, first, second / 127);
        this.express(channel);
        break;
      case STATUS.control:
        channel.controlSources[first] = source;
        this.control(channel, first, second);
        break;
      case STATUS.program:
        if (!channel.isMember)
          this.notify({ type: 'program', channel: channel.number, bank: channel.bank, program: first });
        break;
      case STATUS.pressure:
        channel.pressure = first / 127;
        this.express(channel);
        break;
      case STATUS.bend:
        channel.bend = centred((second << 7) | first, 0x2000);
        channel.bendSource = source;
        this.express(channel);
        break;
    }
  }

  sysex(bytes: Uint8Array): void {
    const change = decodeTuningMessage(bytes);
    if (!change) return;
    this.rig.stage.pitch.apply(change, this.channels);
    this.express(null);
  }

  /** Lets go of the keys, pedals and bend wheels that one source holds, or that any does. */
  release(source: number | null): void {
    const holds = (holder: number): boolean => (source === null ? !Number.isNaN(holder) : holder === source);
    for (const channel of this.channels) {
      for (let key = 0; key < KEY_COUNT; key++) if (holds(channel.keySources[key])) this.lift(channel, key);
      for (const cc of PEDALS) if (holds(channel.controlSources[cc])) this.pedal(channel, cc, false);
      // At the end of a piece, its last notes die away at the pitch they had.
      if (source === null || channel.bendSource !== source || channel.bend === 0) continue;
      channel.bend = 0;
      this.express(channel);
    }
  }

  panic(): void {
    this.release(null);
    for (const part of this.rig.parts) part.hush();
    this.rig.master.hush();
    for (const channel of this.channels) channel.bend = channel.pressure = 0;
    this.express(null);
  }

  private press(channel: Channel, key: number, velocity: number, source: number): void {
    let sounded = false;
    channel.keySources[key] = source;
    for (const part of this.rig.parts) {
      if (part.removed || part.channel !== channel.manager) continue;
      const { keys } = part.keyboard;
      sounded = part.keyboard.press(channel, key, velocity) || sounded;
      if (part.keyboard.keys === keys) continue;
      this.rig.latest = part.keyboard;
      this.follow(part, true);
    }
    if (sounded) this.notes++;
  }

  /** Every part is asked, since the rig or the zones may have changed while the key was down. */
  private lift(channel: Channel, key: number): void {
    if (Number.isNaN(channel.keySources[key])) return;
    channel.keySources[key] = Number.NaN;
    for (const part of this.rig.parts) if (part.keyboard.lift(channel, key)) this.follow(part, true);
  }

  private follow(part: Part, waking: boolean): void {
    part.followKeyboard(waking);
    if (this.rig.latest === part.keyboard) this.rig.master.follow(part.keyboard, waking);
  }

  private express(channel: Channel | null): void {
    for (const part of this.rig.parts) {
      const isOwn = part.channel === channel?.manager;
      if (channel && !isOwn && !part.keyboard.gate) continue;
      part.keyboard.express(channel);
      this.follow(part, isOwn);
    }
  }

  private pedal(channel: Channel, cc: number, down: boolean): void {
    const latches = cc === CC.sostenuto && down !== channel.sostenuto;
    if (cc === CC.sustain) channel.sustain = down;
    else if (cc === CC.sostenuto) channel.sostenuto = down;
    else channel.soft = down;
    for (const part of this.rig.parts) {
      if (!part.keyboard.gate) continue;
      if (latches) part.keyboard.latch(channel);
      part.keyboard.followPedals();
      this.follow(part, false);
    }
  }

  private control(channel: Channel, cc: number, value: number): void {
    if (isRegistering(cc)) {
      const changed = register(channel, cc, value, this.zones);
      if (changed) this.express(null);
      if (changed === 'zones') this.notify({ type: 'mpe', mpe: this.zones.setup });
      return;
    }
    if (cc >= CC.allSoundOff) {
      this.changeMode(channel, cc);
      return;
    }
    if (this.learning && cc !== CC.bank && cc !== CC.bankFine) this.learn(channel, cc, value);
    this.setController(channel, cc, value);
    if (channel.isMember) return;
    for (const part of this.rig.parts) {
      if (part.channel !== channel) continue;
      for (const slot of part.slots) slot.control(cc, value, this.softTakeover);
      part.followMixer();
    }
    for (const effect of this.rig.master.effects) effect.control(cc, value, this.softTakeover);
  }

  private setController(channel: Channel, cc: number, value: number): void {
    const amount = value / 127;
    switch (cc) {
      case CC.bank:
        channel.bank = (value << 7) | (channel.bank & 0x7f);
        break;
      case CC.bankFine:
        channel.bank = (channel.bank & 0x3f80) | value;
        break;
      case CC.modwheel:
        channel.modwheel = amount;
        this.express(channel);
        break;
      case CC.timbre:
        channel.timbre = amount;
        this.express(channel);
        break;
      case CC.volume:
        channel.volume = amount ** 2;
        break;
      case CC.expression:
        channel.expression = amount ** 2;
        break;
      case CC.pan:
        channel.pan = centred(value, 64);
        break;
      case CC.portamentoTime:
        channel.portamentoSeconds = MAX_PORTAMENTO_SECONDS * amount ** 2;
        break;
      case CC.portamento:
        channel.portamento = value >= PEDAL_DOWN;
        break;
      case CC.sustain:
      case CC.sostenuto:
      case CC.soft:
        this.pedal(channel, cc, value >= PEDAL_DOWN);
        break;
    }
  }

  /** A message to a zone's manager reaches its members too. */
  private changeMode(addressed: Channel, cc: number): void {
    if (cc === CC.localControl) return;
    for (const channel of this.channels) {
      if (channel !== addressed && channel.manager !== addressed) continue;
      if (cc === CC.resetControllers) {
        for (const pedal of PEDALS) this.pedal(channel, pedal, false);
        channel.resetControllers();
      }
      for (let key = 0; key < KEY_COUNT; key++) {
        if (cc !== CC.resetControllers) this.lift(channel, key);
        else if (!Number.isNaN(channel.keySources[key]))
          this.receive((STATUS.keyPressure << 4) + channel.number - 1, key, 0, 0);
      }
    }
    if (cc === CC.monoOn || cc === CC.polyOn) addressed.mono = cc === CC.monoOn;
    if (cc === CC.resetControllers) this.express(null);
    for (const part of this.rig.parts) {
      if (part.channel !== addressed) continue;
      if (cc === CC.allSoundOff) part.hush();
      part.followMixer();
    }
  }

  private learn(channel: Channel, cc: number, value: number): void {
    const { learning, rig } = this;
    const own = rig.parts.filter((part) => part.channel === channel && !part.removed).flatMap((part) => part.slots);
    const slot = [...own, ...rig.master.effects].find(({ id }) => id === learning?.slot);
    if (!slot || !learning) return;
    slot.learn(learning.name, cc, value);
    this.learning = null;
    this.notify({ type: 'learned', ...learning, cc });
  }
}
