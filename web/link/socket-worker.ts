// Holds the socket away from the page's thread, so that drawing and typing never delay the sound.
import { decodeFrame, type Frame, type ServerMessage, serverMessageSchema } from './protocol.ts';

/** The latest of each stream that is only looked at. */
export interface Sights {
  scope?: Frame;
  meters?: ServerMessage;
  reading?: ServerMessage;
}

export type ToWorker =
  string | Uint8Array<ArrayBuffer> | { open: string } | { audioPort: MessagePort } | { drawn: true };
export type FromWorker =
  { message: ServerMessage } | { sights: Sights } | { offline: 'unreachable' | 'refused' } | { unreadable: string };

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

let unseen: Sights | undefined;
let drawing = false;

const tell = (event: FromWorker): void => postMessage(event);

/** The page gets more only once it has drawn the last, so a slow one skips frames and its keys never wait behind them. */
function show(sights?: Sights): void {
  if (sights) unseen = { ...unseen, ...sights };
  if (drawing || !unseen) return;
  tell({ sights: unseen });
  unseen = undefined;
  drawing = true;
}

function receiveText(text: string): void {
  const { data: message, error } = serverMessageSchema.safeParse(JSON.parse(text));
  if (error) tell({ unreadable: error.issues[0].path.join('.') });
  else if (message.type === 'meters' || message.type === 'reading') show({ [message.type]: message });
  else tell({ message });
}

function receive(data: string | ArrayBuffer): void {
  pingsLeft = SILENT_PINGS;
  retryMs = RETRY_MS.first;
  if (typeof data === 'string') {
    receiveText(data);
    return;
  }
  const frame = decodeFrame(data);
  if (frame.kind === 'audio') audioPort?.postMessage(frame.samples, [data]);
  else show({ scope: frame });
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
  else if ('drawn' in data) {
    drawing = false;
    show();
  } else {
    audioPort?.close();
    audioPort = data.audioPort;
  }
});
