import type { VNode } from 'preact';
import { Icon } from '../controls/icon.tsx';
import { spaced } from '../format.ts';
import { scriptNamed } from '../link/state.ts';
import { hrefOf } from '../route.ts';

export function EditLink({ script }: { script: string }): VNode {
  const label = `Edit ${spaced(script)}`;
  return (
    <a class="button icon-only quiet" href={hrefOf({ view: 'edit', script })} aria-label={label} title={label}>
      <Icon name="code" />
    </a>
  );
}

/** Says why a script is silent, or is not playing its latest text. */
export function ScriptTrouble({ name }: { name: string }): VNode | null {
  const script = scriptNamed(name);
  if (!script)
    return <p class="problem">There is no script called {name}. Its settings are kept for when it is back.</p>;
  if (script.deleted) return <p class="problem">Its file was deleted. It plays on until you choose another.</p>;
  const error = script.diagnostics.find(({ severity }) => severity === 'error');
  if (!error) return null;
  return (
    <a class="problem" href={hrefOf({ view: 'edit', script: name })}>
      Line {error.line}: {error.message}
    </a>
  );
}
