// Where the sound goes, and where MIDI comes from.
import type { VNode } from 'preact';
import { Button } from '../controls/buttons.tsx';
import { Select, setter, Toggle } from '../controls/fields.tsx';
import { Panel } from '../controls/panel.tsx';
import { fixed } from '../format.ts';
import { webMidiInputs, webMidiOn } from '../keyboard/web-midi.ts';
import { command } from '../link/connection.ts';
import type { DeviceChoice } from '../link/protocol.ts';
import { devices, rig, status } from '../link/state.ts';
import { range } from '../numbers.ts';
import { setMaster } from '../play/actions.ts';
import { setSpeaker, speakerReport, speakerWanted } from '../sound/speaker.ts';
import { keepAwake } from './wake-lock.ts';

const OUTPUTS = { auto: 'Default device', browser: 'The browser', null: 'None' };
const BUFFERS = [0, 64, 128, 256, 512, 1024, 2048].map(
  (frames) => [frames, frames ? `${frames} frames` : 'Automatic'] as const,
);
const ZONES = range(16).map((members) => [members, members ? `${members} channels` : 'Off'] as const);

const choose = (choice: Partial<DeviceChoice>): void => command({ type: 'setDevices', choice });
const named = (name: string): [string, string] => [name, name];

function StreamFigures(): VNode | null {
  if (!speakerReport.value) return null;
  const { bufferedSeconds, outputSeconds, dropouts } = speakerReport.value;
  return (
    <p class="hint">
      {fixed(bufferedSeconds * 1000, 0)} ms in hand, {fixed(outputSeconds * 1000, 0)} ms in the browser’s output,{' '}
      {dropouts} {dropouts === 1 ? 'dropout' : 'dropouts'}.
    </p>
  );
}

export function Sound(): VNode {
  const { choice, outputs } = devices.value;
  const { audio, rate, bufferFrames, running } = status.value;
  const where = audio === 'null' ? 'no device' : audio === 'browser' ? 'the browser' : audio;
  return (
    <Panel
      title="Sound"
      tools={
        <Button icon="reset" class="quiet" label="Look for devices" onClick={() => command({ type: 'listDevices' })} />
      }
    >
      <div class="fields">
        <Select
          label="Output"
          value={choice.audio}
          options={[...Object.entries(OUTPUTS), ...outputs.map(named)]}
          onChange={(name) => choose({ audio: name })}
        />
        <Select
          label="Buffer"
          value={choice.bufferFrames ?? 0}
          options={BUFFERS}
          onChange={(frames) => choose({ bufferFrames: frames || null })}
        />
      </div>
      <p class="hint">
        {running
          ? `Playing to ${where} at ${rate / 1000} kHz, in blocks of ${bufferFrames} frames.`
          : 'The audio is starting…'}
      </p>
      <Toggle label="Play the sound in this page" value={speakerWanted.value} onChange={setSpeaker} />
      <StreamFigures />
      {navigator.wakeLock && (
        <Toggle label="Keep this screen awake" value={keepAwake.value} onChange={setter(keepAwake)} />
      )}
    </Panel>
  );
}

export function Midi(): VNode {
  const { choice, midiPorts } = devices.value;
  const { mpe } = rig.value;
  const open = midiPorts.filter((port) => port.open).map(({ name }) => name);
  const inputs = [
    ...Object.entries({ auto: 'Every input', none: 'None' }),
    ...midiPorts.map(({ name }) => named(name)),
  ];
  return (
    <Panel title="MIDI">
      <div class="fields">
        <Select
          label="Input on the server"
          value={choice.midi}
          options={inputs}
          onChange={(midi) => choose({ midi })}
        />
        <Select
          label="MPE lower zone"
          value={mpe.lowerMembers}
          options={ZONES}
          onChange={(lowerMembers) =>
            setMaster({
              mpe: { lowerMembers, upperMembers: Math.min(mpe.upperMembers, Math.max(0, 14 - lowerMembers)) },
            })
          }
        />
        <Select
          label="MPE upper zone"
          value={mpe.upperMembers}
          options={ZONES}
          onChange={(upperMembers) =>
            setMaster({
              mpe: { upperMembers, lowerMembers: Math.min(mpe.lowerMembers, Math.max(0, 14 - upperMembers)) },
            })
          }
        />
      </div>
      <p class="hint">{open.length > 0 ? `Listening to ${open.join(', ')}.` : 'No MIDI port is open on the server.'}</p>
      <Toggle
        label="Use keyboards plugged into this device (Web MIDI)"
        value={webMidiOn.value}
        onChange={setter(webMidiOn)}
      />
      {webMidiOn.value && <p class="hint">{webMidiInputs.value.join(', ') || 'None is plugged in.'}</p>}
    </Panel>
  );
}
