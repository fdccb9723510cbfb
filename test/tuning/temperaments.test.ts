import { expect, test } from 'vitest';
import { findTemperament, TEMPERAMENTS, temperamentTable } from '../../src/tuning/index.ts';

// The usual published tables, in whole cents above C.
test.each([
  ['just', [112, 204, 316, 386, 498, 590, 702, 814, 884, 1018, 1088, 1200]],
  ['pythagorean', [114, 204, 294, 408, 498, 612, 702, 816, 906, 996, 1110, 1200]],
  ['meantone', [76, 193, 310, 386, 503, 579, 697, 773, 890, 1007, 1083, 1200]],
  ['werckmeister', [90, 192, 294, 390, 498, 588, 696, 792, 888, 996, 1092, 1200]],
  ['kirnberger', [90, 193, 294, 386, 498, 590, 697, 792, 890, 996, 1088, 1200]],
  ['vallotti', [94, 196, 298, 392, 502, 592, 698, 796, 894, 1000, 1090, 1200]],
])('%s', (id, cents) => {
  expect(findTemperament(id).cents.map(Math.round)).toEqual(cents);
});

test('every temperament keeps key 69 at the reference pitch, whatever its root', () => {
  for (const { id } of TEMPERAMENTS) expect(temperamentTable(id, { root: 3, a4Hz: 415 })[69]).toBe(415);
});

test('the root takes the pure intervals with it', () => {
  const hz = temperamentTable('just', { root: 2 });
  expect(hz[66] / hz[62]).toBeCloseTo(5 / 4, 12);
  expect(hz[62]).toBeCloseTo(440 / 1.5, 9);
});

test('an unknown name lists the known ones', () => {
  expect(() => temperamentTable('young')).toThrow('no temperament is called "young"; there are equal, just,');
});
