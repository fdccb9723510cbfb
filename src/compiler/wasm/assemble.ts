// A kernel's text to its binary form. It reads only the forms that the compiler writes, and so starts in no time.
import { Bytes } from './bytes.ts';
import { encodeInstructions } from './encode.ts';
import { VALUE_TYPES } from './opcodes.ts';

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const KIND: Record<string, number> = { func: 0, memory: 2, global: 3 };
const FUNCTION_TYPE = 0x60;
const END = 0x0b;

const IMPORT = /\(import "(\w+)" "(\w+)" \((\w+) (.*)\)\)/g;
const DECLARATION = /\s*(?:(\$\w+)|\((export|param|result|local) ([^)]*)\))/y;

/** What comes between `(func` and the first instruction, and then the instructions. */
interface Func {
  name?: string;
  exported?: string;
  param: number[];
  result: number[];
  local: number[];
  names: Map<string, number>;
  body: string;
}

function readFunction(text: string): Func {
  const func: Func = { param: [], result: [], local: [], names: new Map(), body: '' };
  let end = 0;
  DECLARATION.lastIndex = 0;
  for (let match = DECLARATION.exec(text); match; match = DECLARATION.exec(text)) {
    const [, name, kind, content] = match;
    end = DECLARATION.lastIndex;
    if (name) func.name = name;
    else if (kind === 'export') func.exported = content.slice(1, -1);
    else {
      for (const word of content.match(/\S+/g) ?? []) {
        if (word[0] === '$') func.names.set(word, func.param.length + func.local.length);
        else func[kind as 'param' | 'result' | 'local'].push(VALUE_TYPES[word]);
      }
    }
  }
  func.body = text.slice(end);
  return func;
}

function encodeLocals(types: number[], out: Bytes): void {
  const starts = [...types.keys()].filter((index) => types[index] !== types[index - 1]);
  out.unsigned(starts.length);
  for (const [run, start] of starts.entries()) {
    out.unsigned((starts[run + 1] ?? types.length) - start);
    out.byte(types[start]);
  }
}

export function assemble(wat: string): Uint8Array<ArrayBuffer> {
  const [head, ...texts] = wat.slice(0, wat.lastIndexOf(')')).split('\n(func ');
  const imports = [...head.matchAll(IMPORT)].map(([, module, field, kind, text]) => ({ module, field, kind, text }));
  const imported = imports.filter(({ kind }) => kind === 'func').map(({ text }) => readFunction(text));
  const globals = imports.filter(({ kind }) => kind === 'global').map(({ text }) => text.split(' ')[0]);
  const own = texts.map((text) => readFunction(text.slice(0, text.lastIndexOf(')'))));
  const all = [...imported, ...own];
  const indexes = new Map(all.map(({ name = '' }, index) => [name, index]));
  const signatureOf = ({ param, result }: Func): string => `${param}:${result}`;
  const types = new Map(all.map((func) => [signatureOf(func), func]));
  const typeIndexOf = (func: Func): number => [...types.keys()].indexOf(signatureOf(func));

  const [module, out, code] = [new Bytes(), new Bytes(), new Bytes()];
  for (const byte of MAGIC_AND_VERSION) module.byte(byte);
  const section = <Item>(id: number, items: Item[], write: (item: Item) => void): void => {
    out.unsigned(items.length);
    for (const item of items) write(item);
    module.byte(id);
    module.sized(out.take());
  };
  section(SECTION.types, [...types.values()], ({ param, result }) => {
    out.byte(FUNCTION_TYPE);
    out.sized(param);
    out.sized(result);
  });
  section(SECTION.imports, imports, ({ module: from, field, kind, text }) => {
    out.name(from);
    out.name(field);
    out.byte(KIND[kind]);
    // A memory with no maximum, or a global that never changes.
    if (kind === 'memory') for (const byte of [0, Number(text)]) out.byte(byte);
    else if (kind === 'global') for (const byte of [VALUE_TYPES[text.split(' ')[1]], 0]) out.byte(byte);
    else out.unsigned(typeIndexOf(readFunction(text)));
  });
  section(SECTION.functions, own, (func) => out.unsigned(typeIndexOf(func)));
  section(
    SECTION.exports,
    own.filter(({ exported }) => exported),
    (func) => {
      out.name(func.exported ?? '');
      out.byte(KIND.func);
      out.unsigned(all.indexOf(func));
    },
  );
  section(SECTION.code, own, ({ local, names, body }) => {
    for (const [index, name] of globals.entries()) names.set(name, index);
    encodeLocals(local, code);
    encodeInstructions(body, names, indexes, code);
    code.byte(END);
    out.sized(code.take());
  });
  return module.take();
}
