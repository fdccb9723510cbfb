import { expect } from 'vitest';
import { translateEin } from '../../src/ein/index.ts';
import type { TranslateOptions } from '../../src/script/front-end.ts';
import { interpret, type ReferenceOptions } from '../support/reference.ts';

type Options = Partial<TranslateOptions> & { files?: Record<string, string> };

export function translate(text: string, { files = {}, ...options }: Options = {}) {
  const include = (path: string) => {
    if (!(path in files)) throw new Error(`cannot find '${path}'`);
    return { path, text: files[path] };
  };
  return translateEin(
    { path: 'main.ein', text },
    { rate: 48000, frames: 96000, inputSkip: 0, live: false, include, ...options },
  );
}

export function programOf(text: string, options?: Options) {
  const { program, diagnostics } = translate(text, options);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return program;
}

export function channels(text: string, frames: number, options?: Options & ReferenceOptions): number[][] {
  return interpret(programOf(text, options), frames, options).map((channel) => [...channel]);
}

export const samples = (...args: Parameters<typeof channels>): number[] => channels(...args)[0];

/** Each diagnostic as `line:column message`, with the file in front if it is an included one. */
export function messages(text: string, options?: Options): string[] {
  return translate(text, options).diagnostics.map(({ file, line, column, severity, message }) => {
    const place = `${file === 'main.ein' ? '' : `${file}:`}${line}:${column}`;
    return `${place} ${severity === 'error' ? '' : `${severity}: `}${message}`;
  });
}

export const repeat = (count: number, piece: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => piece(index)).join('');
