import { computed } from '@preact/signals';
import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { A4_RANGE_HZ, CAPO_RANGE, resolveTargets } from '../../src/tuning/strings.ts';
import { Button, Segmented } from '../controls/buttons.tsx';
import { Prompt } from '../controls/dialog.tsx';
import { NumberField, Select, Toggle } from '../controls/fields.tsx';
import { Panel } from '../controls/panel.tsx';
import { fixed, hzText, keyName, octaveOf, pitchName, signed } from '../format.ts';
import { request } from '../link/connection.ts';
import type { TunerSettings } from '../link/protocol.ts';
import { tuner, tunerTunings } from '../link/state.ts';
import { report } from '../notices.ts';
import { range } from '../numbers.ts';
import { Canvas } from '../plots/canvas.tsx';
import { drawTrace, needleDial, strobe } from './dials.ts';
import { followTuner, lastNote, latest, listenTo, setTuner } from './listening.ts';

const SOURCES = Object.entries({ off: 'Off', client: 'Microphone', input: 'Server input' }) as [
  TunerSettings['source'],
  string,
][];
const CAPOS = range(CAPO_RANGE.max + 1).map((fret) => [fret, fret ? `Fret ${fret}` : 'None'] as const);
const CUSTOM = '';
const A4_KEY = 69;

const targets = computed(() => resolveTargets(tuner.value));
const heardKey = computed(() => lastNote.value?.target?.key);
const inTune = computed(() => Boolean(latest.value?.inTune));

const start = (source: TunerSettings['source']): void => void listenTo(source).catch(report);

function Note(): VNode {
  const heard = lastNote.value;
  if (tuner.value.source === 'off') {
    return (
      <div class="note">
        <Button icon="microphone" class="primary large" onClick={() => start('client')}>
          Start listening
        </Button>
      </div>
    );
  }
  if (!heard?.target) {
    return (
      <div class="note">
        <p>Play a note</p>
        <small>
          {latest.value ? `Input at ${fixed(Math.max(-120, latest.value.levelDb), 0)} dB` : 'No audio is arriving'}
        </small>
      </div>
    );
  }
  const cents = heard.needleCents ?? 0;
  return (
    <div class="note" data-state={heard !== latest.value ? 'fading' : heard.inTune ? 'inTune' : 'out'}>
      <output class="note-name" aria-label="Note">
        {pitchName(heard.target.key)}
        <sub>{octaveOf(heard.target.key)}</sub>
      </output>
      <p class="note-cents">
        {signed(cents, 1)} cents · {heard.inTune ? 'in tune' : cents < 0 ? 'tune up' : 'tune down'}
      </p>
      <small>{hzText(heard.hz ?? 0)}</small>
    </div>
  );
}

function Strings(): VNode {
  const { strings, locked } = targets.value;
  function lock(string: number | null, key: number): void {
    const sounding = tuner.value.referenceKey !== null;
    setTuner(string === locked?.string ? { string: null } : { string, ...(sounding && { referenceKey: key }) });
  }
  return (
    <fieldset class="strings" aria-label="Strings">
      {strings.map(({ string, key }) => (
        <button
          type="button"
          key={string}
          aria-label={`Lock to string ${string}, ${keyName(key)}`}
          aria-pressed={string === locked?.string}
          data-state={key !== heardKey.value ? 'idle' : inTune.value ? 'inTune' : 'out'}
          onClick={() => lock(string, key)}
        >
          <b>{pitchName(key)}</b>
          <small>{string === locked?.string ? 'locked' : string}</small>
        </button>
      ))}
    </fieldset>
  );
}

function Settings(): VNode {
  const [customising, setCustomising] = useState(false);
  const { source, tuning, capo, a4Hz, mute, referenceKey } = tuner.value;
  const { strings, locked } = targets.value;
  const tunings = tunerTunings.value.map(({ id, name }) => [id, name] as const);
  const keys = [...new Set([...strings.map(({ key }) => key), A4_KEY])];
  return (
    <Panel title="Tuner">
      <Segmented label="Listen to" value={source} options={SOURCES} onChange={start} />
      <div class="fields">
        <Select
          label="Instrument"
          value={tuning}
          options={[...tunings, [CUSTOM, 'Custom…']]}
          onChange={(id) => (id === CUSTOM ? setCustomising(true) : setTuner({ tuning: id }))}
        />
        <Select label="Capo" value={capo} options={CAPOS} onChange={(fret) => setTuner({ capo: fret })} />
        <NumberField
          label="A4"
          scale={{ ...A4_RANGE_HZ, default: 440, unit: 'Hz' }}
          value={a4Hz}
          onChange={(hz) => setTuner({ a4Hz: hz })}
        />
        <Select
          label="Reference note"
          value={referenceKey ?? -1}
          options={[[-1, 'Silent'], ...keys.map((key) => [key, keyName(key)] as const)]}
          onChange={(key) => setTuner({ referenceKey: key < 0 ? null : key })}
        />
      </div>
      <Toggle label="Mute the rig while listening" value={mute} onChange={(value) => setTuner({ mute: value })} />
      {strings.length > 0 && (
        <p class="hint">
          {locked ? 'Tap the locked string to free it.' : 'Tap a string to lock to it, when it is new or far out.'}
        </p>
      )}
      {customising && (
        <Prompt
          title="Custom tuning"
          label="Open strings, lowest first"
          initial={
            resolveTargets({ tuning })
              .strings.map(({ note }) => note)
              .join(' ') || 'E2 A2 D3 G3 B3 E4'
          }
          action="Set"
          onSubmit={(notes) => request({ type: 'setTuner', settings: { tuning: notes } })}
          onClose={() => setCustomising(false)}
        />
      )}
    </Panel>
  );
}

export function TuneView(): VNode {
  useEffect(followTuner, []);
  const [drawNeedle, drawStrobe] = useMemo(() => [needleDial(), strobe()], []);
  return (
    <div class="view tuning">
      <div class="column">
        <section class="dial screen" aria-label="Needle">
          <Canvas label="Needle, from 50 cents flat to 50 sharp" draw={drawNeedle} />
          <Note />
        </section>
        <div class="screen strobe">
          <Canvas label="Strobe, still when in tune" draw={drawStrobe} />
        </div>
        <Strings />
      </div>
      <aside class="column side">
        <Settings />
        <Panel title="Recent pitch">
          <div class="screen trace">
            <Canvas label="Cents from the target over the last eight seconds" draw={drawTrace} />
          </div>
        </Panel>
      </aside>
    </div>
  );
}
