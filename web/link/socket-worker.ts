// Holds the socket away from the page's thread, so that drawing and typing never delay the sound.
import { decodeFrame, type Frame, type ServerMessage, serverMessageSchema } from './protocol.ts';

export type ToWorker = string | Uint8Array<ArrayBuffer> | { open: string } | { audioPort: MessagePort };
export type FromWorker =
  { message: ServerMessage } | { scope: Frame } | { offline: 'unreachable' | 'refused' } | { unreadable: string };

const PING_MS = 1000;
/** A network that drops away closes nothing, so only silence shows it. */
const SILENT_PINGS = 5;
/** The first state is large, and may be coming over a poor link. */
const CONNECTING_PINGS = 15;
const RETRY_MS = { first: 100, longest: 1500 };

let socket: WebSocket | undefined;
let audioPort: MessagePort | undefined;
let retryMs = RETRY_MS.first;
let pingsLeft = 0;

const tell = (event: FromWorker): void => postMessage(event);

function receive(data: string | ArrayBuffer): void {
  pingsLeft = SILENT_PINGS;
  retryMs = RETRY_MS.first;
  if (typeof data === 'string') {
    const parsed = serverMessageSchema.safeParse(JSON.parse(data));
    tell(parsed.success ? { message: parsed.data } : { unreadable: parsed.error.issues[0].path.join('.') });
    return;
  }
  const frame = decodeFrame(data);
  if (frame.kind === 'audio') audioPort?.postMessage(frame.samples, [data]);
  else tell({ scope: frame });
}

/** A browser hides why a socket failed, but a plain request shows a token that is no longer good. */
async function isRefused(page: string): Promise<boolean> {
  const response = await fetch(new URL('api/status', page), { signal: AbortSignal.timeout(PING_MS) }).catch(() => null);
  return response?.status === 401 || response?.status === 403;
}

function open(page: string): void {
  const current = new WebSocket(new URL('ws', page).href.replace(/^http/, 'ws'));
  const heartbeat = setInterval(() => (pingsLeft-- > 0 ? send('{"type":"ping"}') : drop()), PING_MS);
  async function drop(): Promise<void> {
    clearInterval(heartbeat);
    current.onmessage = current.onclose = null;
    current.close();
    if (retryMs === RETRY_MS.first) tell({ offline: 'unreachable' });
    else tell({ offline: (await isRefused(page)) ? 'refused' : 'unreachable' });
    setTimeout(open, retryMs, page);
    retryMs = Math.min(retryMs * 2, RETRY_MS.longest);
  }
  socket = current;
  pingsLeft = CONNECTING_PINGS;
  current.binaryType = 'arraybuffer';
  current.onmessage = (event) => receive(event.data);
  current.onclose = drop;
}

function send(data: string | Uint8Array<ArrayBuffer>): void {
  if (socket?.readyState !== WebSocket.OPEN) return;
  // On a slow link the microphone gives way to the keys.
  if (typeof data === 'string' || socket.bufferedAmount < 1 << 16) socket.send(data);
}

addEventListener('message', ({ data }: MessageEvent<ToWorker>) => {
  if (typeof data === 'string' || data instanceof Uint8Array) send(data);
  else if ('open' in data) open(data.open);
  else {
    audioPort?.close();
    audioPort = data.audioPort;
  }
});
