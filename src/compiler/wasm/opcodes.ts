// The instructions that kernels use, with their codes from the WebAssembly specification.

/** What follows an instruction's name in the text. */
export type Operand =
  'none' | 'index' | 'block' | 'function' | 'integer' | 'real' | 'vector' | 'lane' | 'lanes' | 'memory' | 'memoryLane';

export interface Opcode {
  name: string;
  bytes: number[];
  operand: Operand;
  /** Of a memory access: the log of its size in bytes. */
  alignment: number;
}

const COMPARISONS = 'eqz eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u';
const ARITHMETIC = 'add sub mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u';
const SIMD = 0xfd;
const SATURATING = 0xfc;

export const OPCODES: Opcode[] = [];

/** The names take the codes from `first` on, one each. */
function define(
  prefix: number | null,
  first: number,
  type: string,
  names: string,
  operand: Operand = 'none',
  alignment = 0,
): void {
  for (const [index, name] of names.split(' ').entries()) {
    const code = first + index;
    const bytes = prefix === null ? [code] : code < 0x80 ? [prefix, code] : [prefix, code, 1];
    OPCODES.push({ name: type ? `${type}.${name}` : name, bytes, operand, alignment });
  }
}

define(null, 0x02, '', 'block loop if', 'block');
define(null, 0x05, '', 'else');
define(null, 0x0b, '', 'end');
define(null, 0x0c, '', 'br br_if', 'index');
define(null, 0x0f, '', 'return');
define(null, 0x10, '', 'call', 'function');
define(null, 0x1a, '', 'drop select');
define(null, 0x20, 'local', 'get set tee', 'index');
define(null, 0x23, 'global', 'get', 'index');
for (const [code, name] of [
  [0x28, 'load'],
  [0x36, 'store'],
] as const) {
  define(null, code, 'i32', name, 'memory', 2);
  define(null, code + 1, 'i64', name, 'memory', 3);
  define(null, code + 3, 'f64', name, 'memory', 3);
}
define(null, 0x41, '', 'i32.const i64.const', 'integer');
define(null, 0x44, 'f64', 'const', 'real');
define(null, 0x45, 'i32', COMPARISONS);
define(null, 0x50, 'i64', COMPARISONS);
define(null, 0x6a, 'i32', ARITHMETIC);
define(null, 0x7c, 'i64', ARITHMETIC);
define(null, 0xa0, 'f64', 'add sub');
define(null, 0xa7, 'i32', 'wrap_i64');
define(null, 0xac, 'i64', 'extend_i32_s extend_i32_u');
define(null, 0xb7, 'f64', 'convert_i32_s convert_i32_u convert_i64_s convert_i64_u');
define(SATURATING, 0x06, 'i64', 'trunc_sat_f64_s trunc_sat_f64_u');

define(SIMD, 0x00, 'v128', 'load', 'memory', 4);
define(SIMD, 0x09, 'v128', 'load32_splat', 'memory', 2);
define(SIMD, 0x0a, 'v128', 'load64_splat', 'memory', 3);
define(SIMD, 0x0b, 'v128', 'store', 'memory', 4);
define(SIMD, 0x0c, 'v128', 'const', 'vector');
define(SIMD, 0x0d, 'i8x16', 'shuffle', 'lanes');
define(SIMD, 0x11, '', 'i32x4.splat i64x2.splat f32x4.splat f64x2.splat');
for (const [index, type] of ['i32x4', 'i64x2', 'f32x4', 'f64x2'].entries()) {
  define(SIMD, 0x1b + 2 * index, type, 'extract_lane replace_lane', 'lane');
}
define(SIMD, 0x47, 'f64x2', 'eq ne lt gt le ge');
define(SIMD, 0x4d, 'v128', 'not and andnot or xor bitselect');
define(SIMD, 0x56, 'v128', 'load32_lane', 'memoryLane', 2);
define(SIMD, 0x57, 'v128', 'load64_lane', 'memoryLane', 3);
define(SIMD, 0x5b, 'v128', 'store64_lane', 'memoryLane', 3);
define(SIMD, 0x5c, 'v128', 'load32_zero', 'memory', 2);
define(SIMD, 0x5d, 'v128', 'load64_zero', 'memory', 3);
define(SIMD, 0x5e, '', 'f32x4.demote_f64x2_zero f64x2.promote_low_f32x4');
define(SIMD, 0x74, 'f64x2', 'ceil floor');
define(SIMD, 0x7a, 'f64x2', 'trunc');
define(SIMD, 0x94, 'f64x2', 'nearest');
define(SIMD, 0xc4, 'i64x2', 'bitmask');
define(SIMD, 0xcb, 'i64x2', 'shl');
define(SIMD, 0xe4, 'f32x4', 'add sub mul div min max pmin pmax');
define(SIMD, 0xec, 'f64x2', 'abs neg');
define(SIMD, 0xef, 'f64x2', 'sqrt add sub mul div min max pmin pmax');
define(SIMD, 0xfc, 'i32x4', 'trunc_sat_f64x2_s_zero');
define(SIMD, 0xfe, 'f64x2', 'convert_low_i32x4_s convert_low_i32x4_u');

export const VALUE_TYPES: Record<string, number> = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };
