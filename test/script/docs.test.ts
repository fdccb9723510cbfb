import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compileScript } from '../../src/host/compile.ts';
import { noteEvents, optionsFor, play, sourceOf } from '../support/play.ts';

describe.each(['ein', 'mu'])('the examples of docs/%s.md', (language) => {
  const page = fs.readFileSync(new URL(`../../docs/${language}.md`, import.meta.url), 'utf8');
  const examples = [...page.matchAll(new RegExp(`\`\`\`${language}\n([^]*?)\`\`\``, 'g'))].map(([, text]) => text);

  test('are found', () => expect(examples.length).toBeGreaterThan(4));

  test.each(examples.map((text) => [text.split('\n')[0], text]))('%s', async (_, text) => {
    const needsFile = text.includes('inputsig');
    const { diagnostics } = await compileScript(sourceOf(text), optionsFor(undefined, !needsFile));
    expect(diagnostics).toEqual([]);
    if (needsFile) return;
    const isEffect = text.includes('#effect');
    const instrument = isEffect ? 'y = 0.2 * sin(two_PI * phase);' : text;
    const { left, faults } = await play(instrument, noteEvents(57, 0, 0.3), {
      seconds: 0.4,
      fx: isEffect ? [text] : [],
    });
    const peak = left.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
    expect(faults).toEqual([]);
    expect(peak).toBeGreaterThan(0.02);
    expect(peak).toBeLessThan(0.7);
  });
});
