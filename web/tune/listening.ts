// Whether this page has the server's tuner listening, and what it has heard.
import { computed, effect, signal } from '@preact/signals';
import { command, listen, online, request, send, want } from '../link/connection.ts';
import type { TunerReading, TunerSettings } from '../link/protocol.ts';
import { tuner } from '../link/state.ts';
import { notify } from '../notices.ts';
import { openMicrophone } from '../sound/microphone.ts';

export const TRACE_MS = 8000;
/** The last note stays up this long, so that it can be read after the string is damped. */
const LINGER_MS = 1500;

export type Heard = TunerReading & { atMs: number };

export const history = signal<Heard[]>([]);
export const latest = computed(() => history.value.at(-1));
export const lastNote = computed(() => {
  const heard = history.value.findLast(({ target }) => target !== null);
  return heard && (latest.value?.atMs ?? 0) - heard.atMs < LINGER_MS ? heard : undefined;
});

/** The source that this page turned on, if it did. */
let own: { source: TunerSettings['source']; close?: () => void } | undefined;
let wishes = 0;

export function setTuner(settings: Partial<TunerSettings>): void {
  command({ type: 'setTuner', settings });
}

function letGo(): void {
  wishes++;
  own?.close?.();
  own = undefined;
  history.value = [];
}

export async function listenTo(source: TunerSettings['source']): Promise<void> {
  letGo();
  const wish = wishes;
  const unplugged = (): void => {
    notify('warning', 'The microphone was unplugged.');
    letGo();
    setTuner({ source: 'off' });
  };
  const close = source === 'client' ? await openMicrophone(unplugged) : undefined;
  // The user may have moved on while the browser was asking for permission.
  if (wish !== wishes) return close?.();
  own = source === 'off' ? undefined : { source, close };
  await request({ type: 'setTuner', settings: { source } }).catch((error) => {
    letGo();
    throw error;
  });
}

/** Runs while the tuner is shown. Leaving gives back the microphone and the rig's sound. */
export function followTuner(): () => void {
  const stops = [
    want('tuner'),
    listen((message) => {
      if (message.type === 'tuner' && message.tuner.source !== own?.source && (own || message.tuner.source === 'off'))
        letGo();
      if (message.type !== 'reading' || tuner.peek().source === 'off') return;
      const atMs = performance.now();
      history.value = [...history.value.filter((heard) => heard.atMs > atMs - TRACE_MS), { ...message, atMs }];
    }),
    effect(() => {
      if (!online.value) history.value = [];
      else if (own) setTuner({ source: own.source });
    }),
  ];
  return () => {
    for (const stop of stops) stop();
    if (own) send({ type: 'setTuner', settings: { source: 'off' } });
    if (tuner.peek().referenceKey !== null) send({ type: 'setTuner', settings: { referenceKey: null } });
    letGo();
  };
}
