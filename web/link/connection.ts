import { computed, effect, signal } from '@preact/signals';
import { notify, report } from '../notices.ts';
import type { ClientMessage, Frame, Reply, ServerMessage, Topic } from './protocol.ts';
import type { FromWorker, Sights, ToWorker } from './socket-worker.ts';

type MessageOf<Type> = Extract<ServerMessage, { type: Type }>;

export const link = signal<'connecting' | 'online' | 'unreachable' | 'refused'>('connecting');
export const online = computed(() => link.value === 'online');
export const scopeFrame = signal<Frame | null>(null);

const worker = new Worker(new URL('./socket-worker.ts', import.meta.url), { type: 'module' });
const listeners = new Set<(message: ServerMessage) => void>();
const waiting = new Map<unknown, { resolve: (reply: Reply) => void; reject: (error: Error) => void }>();
const wantedTopics = signal<{ topic: Topic }[]>([]);
let lastId = 0;

export function post(message: ToWorker, transfer: Transferable[] = []): void {
  worker.postMessage(message, transfer);
}

/** Without waiting for an answer. Nothing is queued while offline: a late note is worse than none. */
export function send(message: ClientMessage): void {
  if (online.peek()) post(JSON.stringify(message));
}

/** Rejects with the server's own words for an error. */
export function request<Type extends Reply['type'] = 'done'>(message: ClientMessage): Promise<MessageOf<Type>> {
  if (!online.peek()) return Promise.reject(new Error('The server is offline.'));
  return new Promise((resolve, reject) => {
    waiting.set(++lastId, { resolve: resolve as (reply: Reply) => void, reject });
    send({ ...message, id: lastId });
  });
}

/** For something that the user did: a failure is shown to them. */
export function command(message: ClientMessage): void {
  request(message).catch(report);
}

/** Returns a function that stops listening. */
export function listen(listener: (message: ServerMessage) => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

/** Subscribes until the returned function is called, and again after each reconnection. */
export function want(topic: Topic): () => void {
  const wish = { topic };
  wantedTopics.value = [...wantedTopics.peek(), wish];
  return () => {
    wantedTopics.value = wantedTopics.peek().filter((other) => other !== wish);
  };
}

function receive(message: ServerMessage): void {
  const id = 'id' in message ? message.id : undefined;
  const asker = waiting.get(id);
  waiting.delete(id);
  if (message.type === 'error') (asker?.reject ?? report)(new Error(message.message));
  else if (asker) asker.resolve(message as Reply);
  else for (const listener of listeners) listener(message);
  if (message.type === 'state') link.value = 'online';
}

function look({ scope, meters, reading }: Sights): void {
  requestAnimationFrame(() => post({ drawn: true }));
  if (scope) scopeFrame.value = scope;
  if (meters) receive(meters);
  if (reading) receive(reading);
}

function goOffline(reason: 'unreachable' | 'refused'): void {
  link.value = reason;
  for (const { reject } of waiting.values()) reject(new Error('The connection was lost before the server answered.'));
  waiting.clear();
}

export function connect(): void {
  worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
    if ('message' in data) receive(data.message);
    else if ('sights' in data) look(data.sights);
    else if ('offline' in data) goOffline(data.offline);
    else notify('error', `This page cannot read what the server sent (${data.unreadable}). Reload the page.`);
  };
  post({ open: location.href });

  const hidden = signal(document.hidden);
  document.addEventListener('visibilitychange', () => {
    hidden.value = document.hidden;
  });
  effect(() => {
    const topics = wantedTopics.value.map(({ topic }) => topic).filter((topic) => topic === 'audio' || !hidden.value);
    if (online.value) send({ type: 'subscribe', topics: [...new Set(topics)] });
  });
}
