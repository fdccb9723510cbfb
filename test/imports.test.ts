import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

const ROOT = path.join(import.meta.dirname, '..');

const BELOW_HOST = ['compiler', 'script', 'ein', 'mu', 'tuning', 'analysis', 'engine', 'audio', 'midi'];
const MAY_IMPORT: Record<string, string[]> = {
  compiler: [],
  script: ['compiler'],
  ein: ['script', 'compiler'],
  mu: ['script', 'compiler'],
  tuning: [],
  analysis: ['tuning', 'compiler'],
  engine: ['tuning', 'compiler'],
  audio: [],
  midi: [],
  host: BELOW_HOST,
  server: ['host', ...BELOW_HOST],
  cli: ['server', 'host', ...BELOW_HOST],
  'index.ts': ['server', 'host', ...BELOW_HOST],
  web: ['server', 'tuning', 'analysis', 'script', 'compiler'],
};
/** These run anywhere, a browser included. */
const FREE_OF_NODE = ['compiler', 'script', 'ein', 'mu', 'tuning', 'analysis', 'engine'];

const layerOf = (file: string) => path.relative(ROOT, file).replace(/^src./, '').split(path.sep)[0];

const imports = ['src', 'server', 'web'].flatMap((folder) =>
  fs
    .readdirSync(path.join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.tsx?$/.test(name))
    .flatMap((name) => {
      const file = path.join(ROOT, folder, name);
      const specifiers = fs.readFileSync(file, 'utf8').matchAll(/(?:from |import\()'([^']+)'/g);
      return Array.from(specifiers, ([, specifier]) => ({ file, layer: layerOf(file), specifier }));
    }),
);

const describe = ({ file, specifier }) => `${path.relative(ROOT, file)} imports ${specifier}`;

test('imports point one way', () => {
  const own = imports.filter(({ specifier }) => specifier.startsWith('.'));
  const wrong = own.filter(({ file, layer, specifier }) => {
    const target = layerOf(path.resolve(path.dirname(file), specifier));
    return target !== layer && !MAY_IMPORT[layer].includes(target);
  });
  expect(own.length).toBeGreaterThan(500);
  expect(wrong.map(describe).join('\n')).toBe('');
});

test('the compiler, the languages and the engine need nothing of Node', () => {
  const wrong = imports.filter(({ layer, specifier }) => FREE_OF_NODE.includes(layer) && specifier.startsWith('node:'));
  expect(wrong.map(describe).join('\n')).toBe('');
});
