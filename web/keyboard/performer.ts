// What this page's fingers and keys are holding. Each releases exactly what it started, whatever has changed since.
import { effect, signal } from '@preact/signals';
import { command, online, send } from '../link/connection.ts';
import { z } from '../link/protocol.ts';
import { clamp } from '../numbers.ts';
import { channel } from '../selection.ts';
import { storedSignal } from '../stored.ts';

export const MIDI = { noteOff: 0x80, noteOn: 0x90, control: 0xb0, bend: 0xe0, modWheel: 1, sustain: 64 } as const;

/** The key under the computer's A. The keys on screen are centred near it. */
export const baseKey = storedSignal('baseKey', z.int().min(0).max(108), 60);
export const typingVelocity = signal(100);
export const heldNotes = signal<ReadonlyMap<string, { channel: number; key: number }>>(new Map());
export const pedalChannel = signal<number | null>(null);

export function sendMidi(kind: number, toChannel: number, first: number, second: number): void {
  send({ type: 'midi', data: [kind + toChannel - 1, first, second] });
}

export function shiftOctave(octaves: number): void {
  baseKey.value = clamp(baseKey.value + 12 * octaves, 12, 108);
}

const isSounding = (onChannel: number, key: number): boolean =>
  [...heldNotes.peek().values()].some((note) => note.channel === onChannel && note.key === key);

export function press(holder: string, key: number, velocity: number): void {
  if (heldNotes.peek().get(holder)?.key === key || key > 127) return;
  if (!isSounding(channel.peek(), key)) sendMidi(MIDI.noteOn, channel.peek(), key, velocity);
  // After the new note, so that a slide across the keys is legato.
  release(holder);
  heldNotes.value = new Map(heldNotes.peek()).set(holder, { channel: channel.peek(), key });
}

export function release(holder: string): void {
  const note = heldNotes.peek().get(holder);
  if (!note) return;
  heldNotes.value = new Map([...heldNotes.peek()].filter(([other]) => other !== holder));
  if (!isSounding(note.channel, note.key)) sendMidi(MIDI.noteOff, note.channel, note.key, 64);
}

export function releaseKeys(): void {
  for (const holder of heldNotes.peek().keys()) release(holder);
}

export function setPedal(down: boolean): void {
  const before = pedalChannel.peek();
  if (down === (before !== null)) return;
  sendMidi(MIDI.control, before ?? channel.peek(), MIDI.sustain, down ? 127 : 0);
  pedalChannel.value = down ? channel.peek() : null;
}

export function panic(): void {
  releaseKeys();
  setPedal(false);
  command({ type: 'panic' });
}

// The server lets go of everything that a vanished client held.
effect(() => {
  if (online.value) return;
  releaseKeys();
  setPedal(false);
});
