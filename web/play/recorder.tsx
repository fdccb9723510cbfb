import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../controls/buttons.tsx';
import { Confirm } from '../controls/dialog.tsx';
import { Icon } from '../controls/icon.tsx';
import { clockTime, fixed } from '../format.ts';
import { command } from '../link/connection.ts';
import { recorder } from '../link/state.ts';

export function Recorder(): VNode {
  const [doomed, setDoomed] = useState<string | null>(null);
  const { recording, seconds, takes } = recorder.value;
  return (
    <section class="panel" aria-label="Recorder">
      <header>
        <h3 class="grow">Recorder</h3>
        {recording && <span class="figure">{clockTime(seconds)}</span>}
        <Button class="record" pressed={recording} onClick={() => command({ type: 'record', recording: !recording })}>
          <i class="lamp red" />
          {recording ? 'Stop' : 'Record'}
        </Button>
      </header>
      <ul class="rows takes">
        {takes.map(({ name, bytes }) => (
          <li key={name}>
            <a
              class="grow take"
              href={`api/takes/${encodeURIComponent(name)}`}
              download={name}
              aria-label={`Download ${name}`}
            >
              <Icon name="download" />
              <span class="grow">{name.replace(/\.wav$/, '')}</span>
              <small>{fixed(bytes / 1e6, 1)} MB</small>
            </a>
            <Button icon="trash" class="quiet" label={`Delete ${name}`} onClick={() => setDoomed(name)} />
          </li>
        ))}
      </ul>
      {doomed && (
        <Confirm
          title={`Delete ${doomed}?`}
          action="Delete"
          onConfirm={() => command({ type: 'deleteTake', name: doomed })}
          onClose={() => setDoomed(null)}
        >
          The recording cannot be brought back.
        </Confirm>
      )}
    </section>
  );
}
