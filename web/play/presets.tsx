import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../controls/buttons.tsx';
import { Prompt } from '../controls/dialog.tsx';
import { Select } from '../controls/fields.tsx';
import { spaced } from '../format.ts';
import { command, request } from '../link/connection.ts';
import type { Slot } from '../link/protocol.ts';
import { scriptNamed } from '../link/state.ts';
import { valueIn } from './params.tsx';

const DEFAULTS = -1;
const EDITED = -2;

export function Presets({ slot }: { slot: Slot }): VNode | null {
  const [saving, setSaving] = useState(false);
  const script = scriptNamed(slot.script);
  if (!script || script.params.length + script.fx.length === 0) return null;

  const { presets, params } = script;
  const untouched = params.every((param) => valueIn(slot, param) === param.default);
  const loaded = presets.findIndex(({ name }) => name === slot.preset);
  const value = loaded >= 0 ? loaded : untouched ? DEFAULTS : EDITED;
  const options = presets.map(({ name }, index): [number, string] => [index, name]);
  options.unshift([DEFAULTS, 'Default']);
  if (value === EDITED) options.unshift([EDITED, 'Edited']);
  const users = presets.filter(({ shipped }) => !shipped);

  return (
    <div class="presets">
      <Select
        bare
        label={`Preset of ${spaced(slot.script)}`}
        value={value}
        options={options}
        onChange={(index) => command({ type: 'loadPreset', slot: slot.id, name: presets[index]?.name ?? null })}
      />
      <Button
        icon="bookmark"
        class="quiet"
        label={`Save a preset of ${spaced(slot.script)}`}
        onClick={() => setSaving(true)}
      />
      {saving && (
        <Prompt
          title={`Presets of ${spaced(slot.script)}`}
          label="Save these settings as"
          initial={slot.preset ?? ''}
          action="Save"
          onSubmit={(name) => request({ type: 'savePreset', slot: slot.id, name })}
          onClose={() => setSaving(false)}
        >
          {users.length > 0 && <h3>Yours</h3>}
          <ul class="rows">
            {users.map(({ name }) => (
              <li key={name}>
                <span class="grow">{name}</span>
                <Button
                  icon="trash"
                  class="quiet"
                  label={`Delete ${name}`}
                  onClick={() => command({ type: 'deletePreset', script: script.name, name })}
                />
              </li>
            ))}
          </ul>
        </Prompt>
      )}
    </div>
  );
}
