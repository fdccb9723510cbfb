// The parts and the master effects, kept in step with the setup and the scripts.
import { Bus } from '../mix/bus.ts';
import { dbToGain, Fader } from '../mix/fader.ts';
import type { LoadedScript } from '../run/script.ts';
import type { RigSetup } from '../setup.ts';
import { Chain } from './chain.ts';
import { Keyboard } from './keyboard.ts';
import { Part, type Stage } from './part.ts';
import type { Playing } from './playing.ts';
import type { Slot } from './slot.ts';
import { removeFrom } from './voice-pool.ts';

export class Rig {
  readonly stage: Stage;
  /** With those that have left, while they ring out. */
  readonly parts: Part[] = [];
  readonly master: Chain;
  /** The master effects follow the part that was played last. */
  latest: Playing;
  /** The slots of every part, and the master effects. */
  slots: Slot[] = [];
  private readonly scripts = new Map<string, LoadedScript>();
  private readonly fader: Fader;
  private readonly bus = new Bus();

  constructor(stage: Stage) {
    const { machine, pitch, channels } = stage;
    const silent = { setup: { id: '', channel: 1, instrument: null }, instrument: null, instruments: [] };
    this.stage = stage;
    this.master = new Chain(machine);
    this.fader = new Fader(machine.frames.param);
    this.latest = new Keyboard(machine, pitch, silent, channels[0]);
  }

  get sounding(): boolean {
    for (const part of this.parts) if (part.sounding) return true;
    return this.master.ringing;
  }

  load(script: LoadedScript): void {
    this.scripts.get(script.name)?.release();
    this.scripts.set(script.name, script);
    this.settle();
  }

  configure(setup: RigSetup): void {
    const { parts, stage } = this;
    const stray = setup.parts.find(({ channel }) => !stage.channels[channel - 1]);
    if (stray) throw new RangeError(`part "${stray.id}" is on channel ${stray.channel}, and channels run from 1 to 16`);
    stage.pitch.setRig(setup.tuning, setup.tuningCents);
    for (const part of parts) if (!part.removed && !setup.parts.some(({ id }) => id === part.setup.id)) part.remove();
    for (const wanted of setup.parts) {
      const known = parts.find((part) => !part.removed && part.setup.id === wanted.id);
      const part = known ?? new Part(stage, wanted);
      if (!known) parts.push(part);
      part.configure(wanted);
      part.keyboard.express(null);
      part.followKeyboard(false);
    }
    this.master.configure(setup.masterEffects);
    this.fader.set(setup.muted ? 0 : dbToGain(setup.volumeDb ?? 0), 0);
    this.settle();
  }

  /** Makes every change that need not wait for a crossfade to end. */
  settle(): void {
    this.stage.machine.settleAt = Number.POSITIVE_INFINITY;
    for (const part of this.parts) part.settle(this.scripts);
    this.master.settle(this.scripts, this.latest);
    const staying = [
      ...this.parts.map((part) => (part.removed ? [] : part.slots)),
      this.master.effects.filter(({ removed }) => !removed),
    ];
    this.slots = staying.flat();
  }

  render(input: Bus, frames: number): Bus {
    const { bus, parts } = this;
    bus.live = false;
    for (let i = parts.length - 1; i >= 0; i--) {
      const part = parts[i];
      part.process(bus, input, frames);
      if (!part.removed || part.sounding) continue;
      part.close();
      removeFrom(parts, part);
    }
    this.master.process(bus, frames);
    this.fader.apply(bus, frames);
    return bus;
  }
}
