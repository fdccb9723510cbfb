// Plays the server's output in this page.
import { computed, effect, signal } from '@preact/signals';
import { post, want } from '../link/connection.ts';
import { ready, status } from '../link/state.ts';
import { report } from '../notices.ts';
import { JitterBuffer, type JitterReport } from './jitter-buffer.ts';
import workletsUrl from './worklets.ts?worker&url';

const WAKING_PRESS_MS = 700;

/** Until the user chooses, the page plays whenever the server has no device of its own. */
const choice = signal<boolean | null>(null);
const running = signal(false);

export const speakerWanted = computed(() => ready.value && (choice.value ?? status.value.audio === 'browser'));
/** A browser keeps a page silent until it is touched. */
export const speakerWaiting = computed(() => speakerWanted.value && !running.value);
export const speakerReport = signal<(JitterReport & { outputSeconds: number }) | null>(null);

export function setSpeaker(on: boolean): void {
  choice.value = on;
}

let wokenAtMs = Number.NEGATIVE_INFINITY;

/** The press that wakes a waiting page is asking for sound, and must not also switch it off. */
export function toggleSpeaker(): void {
  const waking = speakerWaiting.value || performance.now() - wokenAtMs < WAKING_PRESS_MS;
  setSpeaker(waking || !speakerWanted.value);
}

type Show = (jitter: JitterReport) => void;

async function workletPlayer(context: AudioContext, rate: number, stream: MessagePort, show: Show): Promise<AudioNode> {
  await context.audioWorklet.addModule(workletsUrl);
  const options = { numberOfInputs: 0, outputChannelCount: [2], processorOptions: { rate } };
  const node = new AudioWorkletNode(context, 'stream-player', options);
  node.port.postMessage(stream, [stream]);
  node.port.onmessage = ({ data }) => show(data);
  return node;
}

/** Only secure pages get worklets, and a phone on plain HTTP is not one. */
function mainThreadPlayer(context: AudioContext, rate: number, stream: MessagePort, show: Show): AudioNode {
  const buffer = new JitterBuffer(rate, context.sampleRate);
  const node = context.createScriptProcessor(1024, 0, 2);
  stream.onmessage = ({ data }) => buffer.write(data);
  node.onaudioprocess = ({ outputBuffer }) => {
    buffer.read([outputBuffer.getChannelData(0), outputBuffer.getChannelData(1)]);
    show(buffer.report);
  };
  return node;
}

function open(rate: number): () => void {
  // 0 asks for the smallest buffer there is, which in Chromium is 8 ms or more quicker than `interactive`.
  const context = new AudioContext({ sampleRate: rate, latencyHint: 0 });
  // After 30 s of exact zeros Chromium stops the device, and the next note would wait for it to start again.
  const inaudible = new ConstantSourceNode(context, { offset: 1e-10 });
  inaudible.connect(context.destination);
  inaudible.start();
  const closing = new AbortController();
  const { port1, port2 } = new MessageChannel();
  post({ audioPort: port1 }, [port1]);

  const show: Show = (jitter) => {
    if (closing.signal.aborted) return;
    speakerReport.value = { ...jitter, outputSeconds: context.baseLatency + (context.outputLatency || 0) };
  };
  const fail = (error: unknown): unknown => closing.signal.aborted || report(error);
  const showState = (): void => {
    running.value = context.state === 'running';
  };
  Promise.resolve((context.audioWorklet ? workletPlayer : mainThreadPlayer)(context, rate, port2, show))
    .then((node) => {
      closing.signal.throwIfAborted();
      node.connect(context.destination);
      context.onstatechange = showState;
      showState();
    })
    .catch(fail);

  const wake = (): void => {
    if (context.state === 'running') return;
    wokenAtMs = performance.now();
    context.resume().catch(fail);
  };
  // A mouse may start sound as it goes down, but a finger only as it lifts.
  for (const gesture of ['pointerdown', 'pointerup', 'keydown']) {
    addEventListener(gesture, wake, { capture: true, signal: closing.signal });
  }
  return () => {
    closing.abort();
    context.onstatechange = null;
    running.value = false;
    speakerReport.value = null;
    void context.close();
  };
}

export function startSpeaker(): void {
  const rate = computed(() => (speakerWanted.value ? status.value.rate : 0));
  effect(() => (rate.value ? open(rate.value) : undefined));
  effect(() => (running.value ? want('audio') : undefined));
}
