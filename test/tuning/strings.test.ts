import { expect, test } from 'vitest';
import { nearestTarget, resolveTargets } from '../../src/tuning/index.ts';

test.each([
  [{}, 92, null, 'F#2', 92.499],
  [{ a4Hz: 432 }, 440, null, 'A4', 432],
  [{ tuning: 'guitar' }, 92, 6, 'E2', 82.407],
  [{ tuning: 'Drop D' }, 80, 6, 'D2', 73.416],
  [{ tuning: 'DADGAD', capo: 2 }, 250, 2, 'B3', 246.942],
  [{ tuning: 'seven-string' }, 60, 7, 'B1', 61.735],
  [{ tuning: 'bass' }, 40, 4, 'E1', 41.203],
  [{ tuning: 'ukulele' }, 390, 4, 'G4', 391.995],
  [{ tuning: 'g3, d4, a4, e♭5' }, 620, 1, 'D#5', 622.254],
  [{ tuning: 'guitar', string: 1 }, 82, 1, 'E4', 329.628],
  [{ tuning: 'guitar', string: 'g3' }, 82, 3, 'G3', 195.998],
  [{ string: 'Bb1' }, 440, null, 'A#1', 58.27],
])('with %j, %d Hz is tuned to string %s, %s', (settings, heardHz, string, note, hz) => {
  expect(nearestTarget(resolveTargets(settings), heardHz)).toMatchObject({ string, note, hz: expect.closeTo(hz, 3) });
});

test.each([
  [{ tuning: 'lute' }, 'no tuning is called "lute"'],
  [{ tuning: 'E A D' }, '"E" is not a note with its octave'],
  [{ tuning: 'C0 G0' }, "C0 is outside the tuner's range, A0 to C8"],
  [{ capo: 1.5 }, 'the capo must be on a fret from 0 to 12, not 1.5'],
  [{ a4Hz: Number.NaN }, 'A4 must be from 380 to 500 Hz, not NaN'],
  [{ string: 2 }, 'choose a tuning to lock to string 2, or name a note'],
])('%j is refused', (settings, message) => {
  expect(() => resolveTargets(settings)).toThrow(message);
});
