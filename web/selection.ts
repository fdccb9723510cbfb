// Which channel and part this page is looking at. Each client has its own.
import { computed, signal } from '@preact/signals';
import { useLayoutEffect } from 'preact/hooks';
import { channelSchema, type Part, type Slot } from './link/protocol.ts';
import { library, rig } from './link/state.ts';
import { go, route } from './route.ts';
import { storedSignal } from './stored.ts';

export const channel = storedSignal('channel', channelSchema, 1);
export const chosenPartId = signal<string | undefined>(undefined);

export const channelParts = computed(() => rig.value.parts.filter((part) => part.channel === channel.value));

export const currentPart = computed<Part | undefined>(
  () => channelParts.value.find((part) => part.id === chosenPartId.value) ?? channelParts.value[0],
);

/** Everything that the current part is heard through, in order. */
export const currentSlots = computed<Slot[]>(() => {
  const part = currentPart.value;
  const instrument = part?.instrument ? [part.instrument, ...part.instrument.effects] : [];
  return [...instrument, ...(part?.effects ?? []), ...rig.value.masterEffects];
});

export const currentInstrument = computed(() => currentPart.value?.instrument?.script);

/** The script that Edit or Analyse shows. It is pinned in the address, so a program change does not take it away. */
export function useShownScript(): string | undefined {
  const { view, script } = route.value;
  const name = script ?? currentInstrument.value ?? library.value[0]?.name;
  useLayoutEffect(() => {
    if (!script && name) go({ view, script: name }, 'replace');
  }, [view, script, name]);
  return name;
}
