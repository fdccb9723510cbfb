import { keyToHz } from '../../src/tuning/notes.ts';
import { level } from '../support/measure.ts';

export const SINE = 'y = 0.1 * sin(two_PI * phase);';
/** With no corner at its start, so that any click is the engine's. */
export const SOFT = 'float a = fmin(t / 500., 1); y = 0.1 * a * a * (3 - 2 * a) * sin(two_PI * phase);';

export const CC = 0xb0;
export const BEND = 0xe0;

/** Those of `keys` that can be heard. */
export const sounding = (samples: Float32Array, keys: number[]) =>
  keys.filter((key) => level(samples, keyToHz(key)) > 0.005);

export const rpn = (seconds: number, channel: number, number: number, coarse: number, fine = 0) =>
  [
    [101, 0],
    [100, number],
    [6, coarse],
    [38, fine],
  ].map(([cc, value]): [number, ...number[]] => [seconds, CC + channel - 1, cc, value]);
