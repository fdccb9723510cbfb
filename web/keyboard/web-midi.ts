// Passes on MIDI from keyboards plugged into the device that shows this page.
import { effect, signal } from '@preact/signals';
import { messageOf } from '../format.ts';
import { send } from '../link/connection.ts';
import { z } from '../link/protocol.ts';
import { notify } from '../notices.ts';
import { storedSignal } from '../stored.ts';
import { MIDI } from './performer.ts';

const SYSEX = 0xf0;
const PEDALS = [64, 66, 67];

/** Off until asked for: on the server's own machine, every note would arrive twice. */
export const webMidiOn = storedSignal('webMidi', z.boolean(), false);
export const webMidiInputs = signal<string[]>([]);

/** Returns a function that stops, and lets go of the port's keys and pedals. */
function forward(input: MIDIInput): () => void {
  const releases = new Map<string, number[]>();
  input.onmidimessage = ({ data }) => {
    if (!data || data[0] > SYSEX) return;
    const [status, number, value] = data;
    const kind = status & 0xf0;
    if (kind === MIDI.noteOn || kind === MIDI.noteOff || (kind === MIDI.control && PEDALS.includes(number))) {
      const release = [kind === MIDI.control ? status : MIDI.noteOff | (status & 15), number, 0];
      if (kind === MIDI.noteOff || value === 0) releases.delete(String(release));
      else releases.set(String(release), release);
    }
    send({ type: 'midi', data: [...data] });
  };
  return () => {
    input.onmidimessage = null;
    for (const data of releases.values()) send({ type: 'midi', data });
  };
}

async function follow(stopped: AbortSignal): Promise<void> {
  if (!navigator.requestMIDIAccess) {
    throw new Error(
      isSecureContext ? 'this browser has none' : 'it needs a secure page, so start the server with --https',
    );
  }
  // SysEx carries tunings, but some browsers grant only the rest.
  const access = await navigator.requestMIDIAccess({ sysex: true }).catch(() => navigator.requestMIDIAccess());
  const open = new Map<string, () => void>();
  const refresh = (): void => {
    const inputs = stopped.aborted ? [] : [...access.inputs.values()].filter(({ state }) => state === 'connected');
    for (const [id, stop] of open) {
      if (inputs.some((input) => input.id === id)) continue;
      stop();
      open.delete(id);
    }
    for (const input of inputs) if (!open.has(input.id)) open.set(input.id, forward(input));
    webMidiInputs.value = inputs.map(({ name, id }) => name ?? id);
  };
  access.addEventListener('statechange', refresh, { signal: stopped });
  stopped.onabort = refresh;
  refresh();
}

export function startWebMidi(): void {
  effect(() => {
    if (!webMidiOn.value) return;
    const stopping = new AbortController();
    follow(stopping.signal).catch((error) => {
      webMidiOn.value = false;
      notify('error', `Web MIDI is not available: ${messageOf(error)}`);
    });
    return () => stopping.abort();
  });
}
