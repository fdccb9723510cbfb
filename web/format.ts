const PITCH_NAMES = ['C', 'C♯', 'D', 'D♯', 'E', 'F', 'F♯', 'G', 'G♯', 'A', 'A♯', 'B'];

export const pitchName = (key: number): string => PITCH_NAMES[((key % 12) + 12) % 12];

export const octaveOf = (key: number): number => Math.floor(key / 12) - 1;

export const keyName = (key: number): string => pitchName(key) + octaveOf(key);

/** With a true minus, and no sign on a value that rounds to zero. */
export function fixed(value: number, decimals: number, plus = ''): string {
  const digits = Math.abs(value).toFixed(decimals);
  return (Number(digits) === 0 ? '' : value < 0 ? '−' : plus) + digits;
}

export const signed = (value: number, decimals: number): string => fixed(value, decimals, '+');

export function clockTime(seconds: number): string {
  const whole = Math.floor(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

/** A script's name as a panel would print it. */
export const spaced = (name: string): string => name.replace(/[-_]+/g, ' ').trim() || name;

/** A parameter's name in words: `lowMidQ` is "low mid Q". */
export const paramLabel = (name: string): string =>
  spaced(name.replace(/(?<=[a-z])[A-Z][a-z]*/g, (word) => ` ${word.length > 1 ? word.toLowerCase() : word}`));

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const hzText = (hz: number): string => `${fixed(hz, Math.abs(hz) < 1000 ? 2 : 1)} Hz`;
