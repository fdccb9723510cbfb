import { effect } from '@preact/signals';
import { z } from '../link/protocol.ts';
import { storedSignal } from '../stored.ts';

export const keepAwake = storedSignal('keepAwake', z.boolean(), false);

export function startWakeLock(): void {
  effect(() => {
    if (!keepAwake.value || !navigator.wakeLock) return;
    let lock: Promise<WakeLockSentinel | null>;
    // The browser refuses the lock to a hidden page, and takes it back from one.
    const acquire = (): void => {
      lock = navigator.wakeLock.request('screen').catch(() => null);
    };
    acquire();
    document.addEventListener('visibilitychange', acquire);
    return () => {
      document.removeEventListener('visibilitychange', acquire);
      void lock.then((sentinel) => sentinel?.release());
    };
  });
}
