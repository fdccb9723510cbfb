import type { VNode } from 'preact';
import { Button, FileButton } from '../controls/buttons.tsx';
import { Select } from '../controls/fields.tsx';
import { loadScala } from '../files.ts';
import { pitchName } from '../format.ts';
import { command } from '../link/connection.ts';
import type { Tuning } from '../link/protocol.ts';
import { temperaments } from '../link/state.ts';
import { report } from '../notices.ts';
import { range } from '../numbers.ts';

const NONE = '';
const SCALA = '.scl';

/** The fields for the tuning of one part, or of the rig. */
export function TuningChoice({ part, tuning }: { part?: string; tuning: Tuning | null }): VNode {
  const set = (next: Tuning | null): void => command({ type: 'setTuning', part, tuning: next });
  const options = temperaments.value.map(({ id, description }): [string, string] => [id, description]);
  if (part) options.unshift([NONE, 'As the rig']);
  if (tuning?.kind === 'scala') options.push([SCALA, [tuning.scl?.name, tuning.kbm?.name].filter(Boolean).join(' + ')]);
  const value = tuning ? (tuning.kind === 'scala' ? SCALA : tuning.id) : part ? NONE : 'equal';
  const root = tuning?.kind === 'builtin' ? tuning.root : undefined;

  return (
    <>
      <Select
        label="Tuning"
        value={value}
        options={options}
        onChange={(id) => set(id === NONE ? null : { kind: 'builtin', id, root })}
      />
      {tuning?.kind === 'builtin' && tuning.id !== 'equal' && (
        <Select
          label="Root"
          value={root ?? 0}
          options={range(12).map((step) => [step, pitchName(step)])}
          onChange={(step) => set({ ...tuning, root: step })}
        />
      )}
      <FileButton accept=".scl,.kbm" onFile={(file) => loadScala(file, tuning, part).catch(report)}>
        Scala file
      </FileButton>
      {tuning?.kind === 'scala' && tuning.scl && tuning.kbm && (
        <Button onClick={() => set({ kind: 'scala', scl: tuning.scl })}>Drop the map</Button>
      )}
    </>
  );
}
