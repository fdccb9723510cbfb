// Renders a bank of sine recursions into its buffer, a few at a time so that they stay in registers.
import type { Bank } from '../graph/graph.ts';
import { bufferSlot } from '../record.ts';
import type { ModuleContext } from './instructions.ts';
import { loadLanes, RECORD, storeLanes } from './values.ts';

// Three registers each, of the sixteen that x64 has.
const MAX_SINES_AT_ONCE = 5;

function bankFunction(name: string, count: number, adding: boolean): string {
  const sines = Array.from({ length: count }, (_, sine) => sine);
  const each = (code: (sine: number) => string): string => sines.map(code).join('\n');
  // The two past values swap roles on each sample, so neither is ever copied.
  const sample = (now: string, before: string, offset: number): string => `local.get $out
${each((sine) => `local.get $${now}${sine}${sine ? ' f64x2.add' : ''}`)}
${adding ? `local.get $out v128.load offset=${offset} f64x2.add` : ''} v128.store offset=${offset}
${each((sine) => `local.get $${now}${sine} local.get $c${sine} f64x2.mul local.get $${before}${sine} f64x2.sub local.set $${before}${sine}`)}`;
  const save = (now: string, before: string): string =>
    each(
      (sine) =>
        `${storeLanes(3 * sine, `local.get $${now}${sine}`)} ${storeLanes(3 * sine + 1, `local.get $${before}${sine}`)}`,
    );
  return `(func $${name} (param $a i32) (param $b i32) (param $out i32) (param $frames i32)
${each((sine) => `(local $p${sine} v128) (local $q${sine} v128) (local $c${sine} v128)`)}
${each((sine) => ['p', 'q', 'c'].map((part, slot) => `${loadLanes(RECORD, 3 * sine + slot)} local.set $${part}${sine}`).join(' '))}
local.get $frames i32.const 2 i32.ge_u if loop
${sample('p', 'q', 0)}
${sample('q', 'p', 16)}
local.get $out i32.const 32 i32.add local.set $out
local.get $frames i32.const 2 i32.sub local.tee $frames i32.const 2 i32.ge_u br_if 0 end end
local.get $frames if
${sample('p', 'q', 0)}
${save('q', 'p')}
else
${save('p', 'q')}
end)`;
}

/** Lays a bank's cells out side by side, which must happen before anything else asks for their slots. */
export function reserveBank({ layout }: ModuleContext, bank: Bank): void {
  for (const cell of bank.flat()) layout.slotOf(cell);
}

export function renderBank(module: ModuleContext, bank: Bank, index: number): string {
  const calls: string[] = [];
  for (let from = 0, groups = Math.ceil(bank.length / MAX_SINES_AT_ONCE); groups > 0; groups--) {
    const count = Math.ceil((bank.length - from) / groups);
    const name = `${from ? 'addSines' : 'sines'}${count}`;
    if (!module.helpers.has(name)) module.helpers.set(name, bankFunction(name, count, from > 0));
    const records = RECORD.map((record) => `${record} i32.const ${8 * module.layout.slotOf(bank[from][0])} i32.add`);
    calls.push(
      `${records.join(' ')} i32.const ${8 * bufferSlot(module.outputCount + index)} local.get $frames call $${name}`,
    );
    from += count;
  }
  return calls.join('\n');
}
