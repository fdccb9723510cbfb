// A function's instructions, from text to binary.
import type { Bytes } from './bytes.ts';
import { OPCODES, type Opcode, VALUE_TYPES } from './opcodes.ts';

const SPACE = 0x20;
const ZERO = 0x30;
const NINE = 0x39;
const NO_RESULT = 0x40;

const realOf = (word: string): number => (word === 'inf' ? Infinity : word === '-inf' ? -Infinity : Number(word));

const mixIn = (hash: number, code: number): number => (Math.imul(hash, 131) + code) & 0x3fffffff;
const BY_HASH = new Map(
  OPCODES.map((opcode) => [[...opcode.name].reduce((hash, letter) => mixIn(hash, letter.charCodeAt(0)), 0), opcode]),
);

class Words {
  private readonly text: string;
  private at = 0;

  constructor(text: string) {
    this.text = `${text} `;
  }

  /** Whether there are more. */
  skipSpaces(): boolean {
    const { text } = this;
    let { at } = this;
    while (at < text.length && text.charCodeAt(at) <= SPACE) at++;
    this.at = at;
    return at < text.length;
  }

  next(): string {
    this.skipSpaces();
    const { text, at: start } = this;
    while (this.at < text.length && text.charCodeAt(this.at) > SPACE) this.at++;
    return text.slice(start, this.at);
  }

  /** Goes by a hash of the name, which spares making a string of it. */
  opcode(): Opcode {
    const { text, at: start } = this;
    let at = start;
    let hash = 0;
    for (let code = text.charCodeAt(at); code > SPACE; code = text.charCodeAt(++at)) hash = mixIn(hash, code);
    this.at = at;
    const opcode = BY_HASH.get(hash);
    if (opcode?.name.length !== at - start)
      throw new Error(`${text.slice(start, at)} is not an instruction that kernels use`);
    return opcode;
  }

  /** Moves past `prefix`, if it comes next. */
  accept(prefix: string): boolean {
    const found = this.skipSpaces() && this.text.startsWith(prefix, this.at);
    if (found) this.at += prefix.length;
    return found;
  }

  /** A natural number, or a name that stands for one. */
  index(names: Map<string, number>): number {
    this.skipSpaces();
    const { text, at: start } = this;
    let value = 0;
    for (; this.at < text.length; this.at++) {
      const code = text.charCodeAt(this.at);
      if (code < ZERO || code > NINE) break;
      value = 10 * value + code - ZERO;
    }
    if (this.at > start) return value;
    const name = this.next();
    const found = names.get(name);
    if (found === undefined) throw new Error(`the kernel has nothing named ${name}`);
    return found;
  }
}

function encodeVector(words: Words, out: Bytes): void {
  const shape = words.next();
  let last = '';
  let value = 0;
  for (let lane = shape === 'f32x4' ? 4 : 2; lane > 0; lane--) {
    const word = words.next();
    if (word !== last) value = realOf(word);
    last = word;
    if (shape === 'f64x2') out.double(value);
    else if (shape === 'f32x4') out.float(value);
    else out.wide(BigInt(word));
  }
}

/** `names` gives the index of each local and global, and `functions` that of each function. */
export function encodeInstructions(
  text: string,
  names: Map<string, number>,
  functions: Map<string, number>,
  out: Bytes,
): void {
  const words = new Words(text);
  while (words.skipSpaces()) {
    const opcode = words.opcode();
    const { name, bytes, operand } = opcode;
    for (let i = 0; i < bytes.length; i++) out.byte(bytes[i]);
    switch (operand) {
      case 'none':
        break;
      case 'index':
      case 'lane':
        out.unsigned(words.index(names));
        break;
      case 'memory':
      case 'memoryLane':
        out.byte(opcode.alignment);
        out.unsigned(words.accept('offset=') ? words.index(names) : 0);
        if (operand === 'memoryLane') out.byte(words.index(names));
        break;
      case 'integer':
        if (name === 'i32.const') out.signed(Number(words.next()));
        else out.signedWide(BigInt(words.next()));
        break;
      case 'vector':
        encodeVector(words, out);
        break;
      case 'real':
        out.double(realOf(words.next()));
        break;
      case 'lanes':
        for (let lane = 0; lane < 16; lane++) out.byte(words.index(names));
        break;
      case 'block':
        out.byte(words.accept('(result') ? VALUE_TYPES[words.next().slice(0, -1)] : NO_RESULT);
        break;
      case 'function':
        out.unsigned(words.index(functions));
        break;
    }
  }
}
