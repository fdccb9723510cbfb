// Runs two records side by side for a block. Their sound is left in the output buffers, a lane each.
import { bufferSlot, FIELD, GLOBAL, RESEED_FRAMES } from '../../compiler/record.ts';
import type { Runner } from './runner.ts';

function aimAtRecordings(runner: Runner): void {
  const t = runner.get(FIELD.t);
  for (const { port, slot, frames } of runner.patch.script.recordings) {
    runner.setBlock(port, t < frames ? slot + t : GLOBAL.silence);
  }
}

function noteOnset(runner: Runner): void {
  const { onset, machine } = runner;
  for (let control = 0; control < onset.controls.length; control++)
    onset.controls[control] = runner.controlAt(control, machine.clock);
  onset.note = runner.get(FIELD.note);
  onset.keys = runner.get(FIELD.keys);
  runner.fresh = false;
}

function callKernel(a: Runner, b: Runner, frames: number): void {
  const { code, recordings } = a.patch.script;
  const { clock } = a.machine;
  const addressA = 8 * a.record;
  const addressB = 8 * b.record;
  if (recordings.length > 0) {
    aimAtRecordings(a);
    aimAtRecordings(b);
  }
  if (a.fresh) {
    noteOnset(a);
    noteOnset(b);
    code.first(addressA, addressB);
    return;
  }
  const controls = a.movingControls() | b.movingControls();
  const end = clock + frames;
  if (controls === 0 && (a.preparedUntil < end || b.preparedUntil < end)) {
    code.prepare(addressA, addressB);
    a.preparedUntil = clock + Math.min(Math.floor(a.get(FIELD.horizon)), RESEED_FRAMES);
    b.preparedUntil = clock + Math.min(Math.floor(b.get(FIELD.horizon)), RESEED_FRAMES);
  }
  if (controls === 0 && a.preparedUntil >= end && b.preparedUntil >= end) {
    code.steady(addressA, addressB, frames);
  } else {
    code.moving(addressA, addressB, frames, controls);
    a.preparedUntil = 0;
    b.preparedUntil = 0;
  }
}

/** Both belong to one patch, and may be the same. Both are fresh or neither is; fresh ones take a block of one frame. */
export function runLanes(a: Runner, b: Runner, frames: number): void {
  try {
    callKernel(a, b, frames);
  } catch (error) {
    // Only a mistake of the compiler's can trap. Even that must stop no more than these two voices.
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    a.machine.f64.fill(Number.NaN, bufferSlot(0), bufferSlot(1));
    a.set(FIELD.energy, Number.NaN);
    b.set(FIELD.energy, Number.NaN);
  }
}
