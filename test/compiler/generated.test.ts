import { expect, test } from 'vitest';
import { generateEin } from '../support/generate-ein.ts';
import { generateMu } from '../support/generate-mu.ts';
import { programOf } from '../support/play.ts';
import { errorFromReference } from './compare.ts';

const SEEDS = Array.from({ length: 40 }, (_, seed) => seed);
// The programs' signals span ±1, so one that happens to cancel is not held to its own tiny peak.
const FLOOR = 0.01;

test.each(SEEDS)('EIN program %i matches the reference, with different notes in its two lanes', async (seed) => {
  expect(await errorFromReference(programOf(generateEin(seed)), 300, undefined, FLOOR)).toBeLessThan(-100);
});

test.each(SEEDS)('μ program %i matches the reference, with different notes in its two lanes', async (seed) => {
  expect(await errorFromReference(programOf(generateMu(seed)), 300, undefined, FLOOR)).toBeLessThan(-100);
});
