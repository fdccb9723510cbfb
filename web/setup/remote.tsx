import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from '../controls/buttons.tsx';
import { remote } from '../link/state.ts';

const QUIET_MODULES = 4;

function QrCode({ rows }: { rows: string[] }): VNode {
  const side = rows.length + 2 * QUIET_MODULES;
  const squares = rows.flatMap((row, y) => [...row].map((module, x) => (module === '1' ? `M${x} ${y}h1v1h-1z` : '')));
  return (
    <svg
      class="qr"
      role="img"
      aria-label="QR code of this server’s address"
      viewBox={`${-QUIET_MODULES} ${-QUIET_MODULES} ${side} ${side}`}
    >
      <path d={squares.join('')} />
    </svg>
  );
}

export function RemoteAccess(): VNode {
  // The code is the key to the rig, and this screen may be facing an audience.
  const [shown, setShown] = useState(false);
  if (!remote.value) {
    return (
      <p class="hint">
        Only this computer can connect. To play from a phone, start the server with{' '}
        <code class="option">--host 0.0.0.0</code>, and add <code class="option">--https</code> for its microphone.
      </p>
    );
  }
  return (
    <>
      <p class="hint">
        Scan the code with a phone on the same network. Anyone who has it can play, and edit your scripts.
      </p>
      <Button pressed={shown} onClick={() => setShown(!shown)}>
        Show the QR code
      </Button>
      {shown && <QrCode rows={remote.value.qr} />}
      {shown && <code class="address">{remote.value.url}</code>}
    </>
  );
}
