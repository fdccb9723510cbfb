// How much a small error in each value grows on its way to the output.
import type { Graph } from './graph.ts';
import { reach, updateOf } from './liveness.ts';
import { isConstant, type Node, type Operation } from './node.ts';
import { magnitude } from './ranges.ts';
import { EVERY_SAMPLE, ratesOf } from './rates.ts';

/** An error of 1e-7 may grow by this much, as in FM with this index, and stay under -100 dB. */
export const MAX_ERROR_GAIN = 30;
const MAX_SLOPE_GAIN = 4;
const MAX_SLOPE_DEPTH = 3;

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

/** A value less its own past, as in a differentiator: the wave cancels, and its error stays. */
function isSlope(graph: Graph, sum: Node): boolean {
  if (sum.op !== 'add' && sum.op !== 'sub') return false;
  const signs = new Map<Node | undefined, number>();
  const visit = (node: Node, sign: number, depth: number): void => {
    const [a, b] = node.args;
    if (depth > 0) signs.set(node, sign);
    if (depth === MAX_SLOPE_DEPTH) return;
    if (node.op === 'mul' && isConstant(b)) visit(a, sign * Math.sign(b.low), depth + 1);
    if (node.op !== 'add' && node.op !== 'sub') return;
    visit(a, sign, depth + 1);
    visit(b, node.op === 'sub' ? -sign : sign, depth + 1);
  };
  visit(sum, 1, 0);
  return [...signs].some(([term, sign]) => term && signs.get(updateOf(graph, term)) === -sign);
}

/** By id. It is 0 while the error only scales with the sound itself. */
export function errorGains(graph: Graph, live: Node[]): Float64Array {
  const gains = new Float64Array(graph.nodes.length);
  const rates = ratesOf(graph);
  const hasLoops = live.some(({ op }) => op === 'loop');
  const slopes = new Set<Node>();
  for (const node of live) {
    if (!(rates[node.id] & EVERY_SAMPLE)) continue;
    if (node.op === 'mul' ? node.args.some((arg) => slopes.has(arg)) : isSlope(graph, node)) slopes.add(node);
  }
  const raise = (node: Node, gain: number): void => {
    gains[node.id] = Math.max(gains[node.id], gain);
  };
  const through = (gain: number, factor: Node, other: Node): number =>
    slopes.has(factor) && !(rates[other.id] & EVERY_SAMPLE) && magnitude(other) > MAX_SLOPE_GAIN
      ? Infinity
      : scaled(gain, magnitude(other));
  for (let at = live.length - 1; at >= 0; at--) {
    const node = live[at];
    // Only sines that change on every sample are approximated, and all that they feed changes as often.
    if (!(rates[node.id] & EVERY_SAMPLE) && !node.loop && !hasLoops) continue;
    const gain = gains[node.id];
    const { 0: a, 1: b } = node.args;
    if (PASSING.has(node.op)) {
      for (const arg of node.args) raise(arg, gain);
    } else if (node.op === 'mul') {
      raise(a, through(gain, a, b));
      raise(b, through(gain, b, a));
    } else if (node.op === 'div') {
      const least = Math.max(b.low, -b.high, 0);
      // Where a denominator dips, so does the numerator, and its error does not.
      const dips = rates[b.id] & EVERY_SAMPLE && b.args[0] !== a ? magnitude(b) / least : 0;
      raise(a, Math.max(scaled(gain, 1 / least), dips, slopes.has(a) && least < 1 / MAX_SLOPE_GAIN ? Infinity : 0));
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
  const piling = live.filter((node) => gains[node.id] > 0 && carried(node)).map(carried) as Node[];
  for (const node of reach(graph, piling, carried)) gains[node.id] = Infinity;
  return gains;
}
