// SVG to PNG. The renderer is WebAssembly and the typeface comes from a package, so every machine draws the same.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';

const ZOOM = 1.6;
const FONT_FILES = ['latin', 'latin-ext', 'greek', 'cyrillic'].flatMap((subset) =>
  [400, 600].map((weight) => `@fontsource/inter/files/inter-${subset}-${weight}-normal.woff2`),
);

const packaged = (name: string): Buffer<ArrayBuffer> => fs.readFileSync(createRequire(import.meta.url).resolve(name));

let loading: Promise<void> | undefined;

export async function rasterize(svg: string): Promise<Uint8Array> {
  loading ??= initWasm(packaged('@resvg/resvg-wasm/index_bg.wasm'));
  await loading;
  const font = { fontBuffers: FONT_FILES.map(packaged), defaultFontFamily: 'Inter' };
  return new Resvg(svg, { font, fitTo: { mode: 'zoom', value: ZOOM } }).render().asPng();
}
