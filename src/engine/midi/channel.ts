// What one MIDI channel has been told.
import { KEY_COUNT } from '../../tuning/notes.ts';

export const CC = {
  bank: 0,
  modwheel: 1,
  portamentoTime: 5,
  dataEntry: 6,
  volume: 7,
  pan: 10,
  expression: 11,
  bankFine: 32,
  dataEntryFine: 38,
  sustain: 64,
  portamento: 65,
  sostenuto: 66,
  soft: 67,
  timbre: 74,
  dataIncrement: 96,
  dataDecrement: 97,
  nrpnFine: 98,
  nrpn: 99,
  rpnFine: 100,
  rpn: 101,
  allSoundOff: 120,
  resetControllers: 121,
  localControl: 122,
  allNotesOff: 123,
  omniOff: 124,
  omniOn: 125,
  monoOn: 126,
  polyOn: 127,
} as const;

export const NO_RPN = 0x3fff;

export class Channel {
  /** From 1. */
  readonly number: number;
  /** The channel whose parts this one plays: itself, unless it is a member of an MPE zone. */
  manager: Channel = this;
  /** Who is holding each key down, or NaN. */
  readonly keySources = new Float64Array(KEY_COUNT).fill(Number.NaN);
  /** Who last moved each controller. */
  readonly controlSources = new Float64Array(128).fill(Number.NaN);
  bendSource = Number.NaN;

  /** -1 to 1. */
  bend = 0;
  /** Null until an RPN sets it. */
  bendSemitones: number | null = null;
  pressure = 0;
  timbre = 0;
  modwheel = 0;
  /** Gains. */
  volume = 1;
  expression = 1;
  pan = 0;
  sustain = false;
  sostenuto = false;
  soft = false;
  portamento = false;
  portamentoSeconds: number | null = null;
  mono = false;
  bank = 0;
  rpn = NO_RPN;
  /** The 14 bits last entered for each RPN that is understood. */
  readonly rpnData = Uint16Array.of(2 << 7, 0x2000, 0x2000, 0, 0, 0, 0);
  fineCents = 0;
  coarseCents = 0;
  readonly octaveCents = new Float64Array(12);

  constructor(number: number) {
    this.number = number;
  }

  get isMember(): boolean {
    return this.manager !== this;
  }

  /** As the MIDI recommendation has it: volume, pan and tuning stay. */
  resetControllers(): void {
    this.bend = this.pressure = this.modwheel = 0;
    this.expression = 1;
    this.sustain = this.sostenuto = this.soft = this.portamento = false;
    this.rpn = NO_RPN;
  }
}
