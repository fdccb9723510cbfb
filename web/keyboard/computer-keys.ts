import { clamp } from '../numbers.ts';
import { baseKey, press, release, releaseKeys, setPedal, shiftOctave, typingVelocity } from './performer.ts';

/** By position, so the layout is the same on any keyboard: the home row is white, and the row above it black. */
export const NOTE_CODES = [...'AWSEDFTGYHUJKOLP'].map((letter) => `Key${letter}`).concat('Semicolon', 'Quote');

function changeVelocity(by: number): void {
  typingVelocity.value = clamp(typingVelocity.value + by, 10, 127);
}

const ACTIONS: Record<string, () => void> = {
  KeyZ: () => shiftOctave(-1),
  KeyX: () => shiftOctave(1),
  KeyC: () => changeVelocity(-15),
  KeyV: () => changeVelocity(15),
};

export function startComputerKeys(): void {
  // A control reached with Tab keeps its own keys. One that was merely clicked must not swallow the music.
  let tabbing = false;
  let spaceIsPedal = false;

  function belongsToControl(event: KeyboardEvent): boolean {
    const target = event.composedPath()[0];
    if (!(target instanceof HTMLElement)) return false;
    if (target.isContentEditable || target.matches('input, textarea')) return true;
    return tabbing && target.matches(event.code === 'Space' ? 'button, summary, select' : 'select');
  }

  function actionOf(code: string): (() => void) | undefined {
    const step = NOTE_CODES.indexOf(code);
    if (step >= 0) return () => press(code, baseKey.value + step, typingVelocity.value);
    return code === 'Space' ? () => pedal(true) : ACTIONS[code];
  }

  function pedal(down: boolean): void {
    if (down || spaceIsPedal) setPedal(down);
    spaceIsPedal = down;
  }

  addEventListener('pointerdown', () => {
    tabbing = false;
  });
  addEventListener('keydown', (event) => {
    if (event.key === 'Tab') tabbing = true;
    if (event.ctrlKey || event.metaKey || event.altKey || belongsToControl(event)) return;
    const action = actionOf(event.code);
    if (action) event.preventDefault();
    if (!event.repeat) action?.();
  });
  addEventListener('keyup', (event) => {
    release(event.code);
    // macOS reports no key going up while Command is down.
    if (event.key === 'Meta') releaseKeys();
    if (event.code !== 'Space' || !spaceIsPedal) return;
    event.preventDefault();
    pedal(false);
  });
  addEventListener('blur', () => {
    releaseKeys();
    pedal(false);
  });
}
