import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../controls/buttons.tsx';
import { Select } from '../controls/fields.tsx';
import { keyName, spaced } from '../format.ts';
import type { Part } from '../link/protocol.ts';
import { keysDown, rig } from '../link/state.ts';
import { report } from '../notices.ts';
import { range } from '../numbers.ts';
import { channel, channelParts, chosenPartId, currentPart } from '../selection.ts';
import { addLayer, addSplit, moveSplit, splitKeys } from './actions.ts';
import { ScriptPicker } from './script-list.tsx';

export const CHANNELS = range(16, 1);

export const partName = ({ name, instrument, audioInput }: Part): string =>
  name || (instrument ? spaced(instrument.script) : audioInput ? 'audio input' : 'empty');

function rangeText({ lowKey, highKey }: Part): string {
  if (lowKey === 0) return highKey === 127 ? '' : `to ${keyName(highKey)}`;
  return highKey === 127 ? `from ${keyName(lowKey)}` : `${keyName(lowKey)}–${keyName(highKey)}`;
}

/** Shows which channel a keyboard is really sending on. */
function ChannelLamps(): VNode {
  return (
    <div class="channel-lamps" aria-hidden="true" title="Keys down on channels 1 to 16">
      {CHANNELS.map((number) => (
        <i key={number} data-current={number === channel.value} data-lit={keysDown.value[number - 1].length > 0} />
      ))}
    </div>
  );
}

/** Moves both sides of a split at once, as far as leaves each of them a key. */
function SplitPoint({ at }: { at: number }): VNode {
  const parts = channelParts.value;
  const lowest = 1 + Math.max(...parts.filter(({ highKey }) => highKey + 1 === at).map(({ lowKey }) => lowKey));
  const highest = Math.min(...parts.filter(({ lowKey }) => lowKey === at).map(({ highKey }) => highKey));
  return (
    <Select
      bare
      label="Split point"
      value={at}
      options={range(highest - lowest + 1, lowest).map((key) => [key, `Split at ${keyName(key)}`])}
      onChange={(key) => moveSplit(at, key)}
    />
  );
}

export function PartBar(): VNode {
  const [adding, setAdding] = useState<'layer' | 'split' | null>(null);
  const part = currentPart.value;
  const channels = CHANNELS.map((number) => {
    const empty = !rig.value.parts.some((other) => other.channel === number);
    return [number, `Channel ${number}${empty ? ' (empty)' : ''}`] as const;
  });
  return (
    <div class="part-bar">
      <Select
        bare
        label="Channel"
        value={channel.value}
        options={channels}
        onChange={(number) => {
          channel.value = number;
        }}
      />
      <ChannelLamps />
      {channelParts.value.length > 1 && (
        <fieldset class="segmented parts" aria-label="Parts">
          {channelParts.value.map((other) => (
            <button
              type="button"
              key={other.id}
              aria-pressed={other.id === part?.id}
              data-muted={other.muted}
              onClick={() => {
                chosenPartId.value = other.id;
              }}
            >
              {partName(other)} <small>{rangeText(other)}</small>
            </button>
          ))}
        </fieldset>
      )}
      {splitKeys().map((key, index) => (
        <div key={index} class="split-point">
          <SplitPoint at={key} />
        </div>
      ))}
      <div class="tools">
        <Button icon="plus" class="quiet" disabled={!part} onClick={() => setAdding('layer')}>
          Layer
        </Button>
        <Button icon="plus" class="quiet" disabled={!part} onClick={() => setAdding('split')}>
          Split
        </Button>
      </div>
      {adding && part && (
        <ScriptPicker
          title={adding === 'layer' ? 'Add a layer' : 'Give the lower keys to'}
          kinds={['instrument']}
          onPick={(name) =>
            (adding === 'layer'
              ? addLayer(name, { lowKey: part.lowKey, highKey: part.highKey })
              : addSplit(part, name)
            ).catch(report)
          }
          onClose={() => setAdding(null)}
        />
      )}
    </div>
  );
}
