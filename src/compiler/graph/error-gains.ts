// How much a small error in each value grows on its way to the output.
import type { Graph } from './graph.ts';
import { reach, updateOf } from './liveness.ts';
import type { Node, Operation } from './node.ts';
import { magnitude } from './ranges.ts';

/** An error of 1e-7 may grow by this much, as in FM with this index, and stay under -100 dB. */
export const MAX_ERROR_GAIN = 30;

const PASSING = new Set<Operation>([
  'add',
  'sub',
  'neg',
  'abs',
  'min',
  'max',
  'select',
  'load',
  'store',
  'result',
  'phi',
]);
const CURVED = new Set<Operation>(['sin', 'cos', 'exp', 'exp2', 'expm1']);

const scaled = (gain: number, factor: number): number => gain && (gain === Infinity ? gain : gain * factor);

/** By id. It is 0 while the error only scales with the sound itself. */
export function errorGains(graph: Graph, live: Node[]): Float64Array {
  const gains = new Float64Array(graph.nodes.length);
  const raise = (node: Node, gain: number): void => {
    gains[node.id] = Math.max(gains[node.id], gain);
  };
  for (const node of live.toReversed()) {
    const gain = gains[node.id];
    const [a, b] = node.args;
    if (PASSING.has(node.op)) {
      for (const arg of node.args) raise(arg, gain);
    } else if (node.op === 'mul') {
      raise(a, scaled(gain, magnitude(b)));
      raise(b, scaled(gain, magnitude(a)));
    } else if (node.op === 'div') {
      const least = Math.max(b.low, -b.high, 0);
      raise(a, scaled(gain, 1 / least));
      raise(b, gain ? Infinity : 1 / least);
    } else if (CURVED.has(node.op)) {
      const slope = node.op === 'sin' || node.op === 'cos' ? 1 : Math.exp(a.high);
      // In tanh, the division that follows undoes the growth.
      raise(a, node.op === 'expm1' && gain <= 1 ? 1 : Math.max(scaled(gain, slope), 1));
    } else {
      for (const arg of node.args) raise(arg, Infinity);
    }
  }
  // An error that is remembered may pile up.
  const carried = (node: Node): Node | undefined => node.next ?? updateOf(graph, node);
  const piling = live.flatMap((node) => (gains[node.id] > 0 && carried(node)) || []);
  for (const node of reach(graph, piling, carried)) gains[node.id] = Infinity;
  return gains;
}
