// Replaces the library's sin, cos and exp with polynomials on both lanes, wherever they run often.
//   y = env * sin(x)   ->   y = env * sinTurns(x / two_PI)          six terms, within 1e-7
// Only a wave on its way to the output gets the short polynomial. Anything else keeps full precision.
import type { Graph } from '../graph/graph.ts';
import { liveNodes } from '../graph/liveness.ts';
import { METHOD, type Node } from '../graph/node.ts';
import { magnitude } from '../graph/ranges.ts';
import { EVERY_SAMPLE, ratesOf } from '../graph/rates.ts';
import { rewrite } from '../graph/rewrite.ts';

// How much an error may grow on its way into another sine, as in FM with this index.
const MAX_ERROR_GAIN = 30;
// More than this, and the size of the code costs more than the calls do.
const MAX_INLINE = 32;

/** By id: how much an error in each value grows. It is 0 while the error only scales with the sound itself. */
function errorGains(graph: Graph, live: Node[]): Float64Array {
  const gains = new Float64Array(graph.nodes.length);
  const raise = (node: Node, gain: number): void => {
    gains[node.id] = Math.max(gains[node.id], gain);
  };
  for (const node of graph.updates.values()) raise(node, Infinity);
  for (const node of live) if (node.next) raise(node.next, Infinity);
  for (const node of live.toReversed()) {
    const gain = gains[node.id];
    const [a, b] = node.args;
    if (['add', 'sub', 'neg', 'abs', 'min', 'max', 'select'].includes(node.op)) {
      for (const arg of node.args) raise(arg, gain);
    } else if (node.op === 'mul') {
      raise(a, gain && (gain === Infinity ? gain : gain * magnitude(b)));
      raise(b, gain && (gain === Infinity ? gain : gain * magnitude(a)));
    } else if (node.op === 'sin' || node.op === 'cos') {
      raise(a, Math.max(gain, 1));
    } else {
      for (const arg of node.args) raise(arg, Infinity);
    }
  }
  return gains;
}

function turnsOf(graph: Graph, angle: Node, isSlow: (node: Node) => boolean): Node {
  const perRadian = graph.real(1 / (2 * Math.PI));
  const [a, b] = angle.args;
  return angle.op === 'mul' && isSlow(b) ? graph.mul(a, graph.mul(b, perRadian)) : graph.mul(angle, perRadian);
}

/** `varying` holds the rates that count as often: none for the first sample, and the controls too while they move. */
export function polynomials(source: Graph, varying: number): Graph {
  const live = liveNodes(source);
  const [rates, gains] = [ratesOf(source, live), errorGains(source, live)];
  const isCandidate = (node: Node): boolean =>
    ['sin', 'cos', 'exp', 'exp2', 'expm1'].includes(node.op) &&
    (node.loop !== null || (rates[node.id] & varying) !== 0);
  const isHot = (node: Node): boolean => node.loop !== null || (rates[node.id] & EVERY_SAMPLE) !== 0;
  const inline = live.filter((node) => isCandidate(node) && isHot(node) && !node.detail).length <= MAX_INLINE;
  const slow = new Set<Node>();

  return rewrite(source, live, (node, graph, copyOf) => {
    for (const arg of node.args) if (!isHot(arg)) slow.add(copyOf(arg));
    if (!isCandidate(node) || node.detail !== METHOD.library) return undefined;
    const [x] = node.args;
    const method = inline && isHot(node) ? METHOD.inline : METHOD.call;
    const isWave = (node.op === 'sin' || node.op === 'cos') && isHot(node) && x.high - x.low >= 2 * Math.PI;
    if (!isWave || gains[node.id] > MAX_ERROR_GAIN) return graph.make(node.op, 'real', [copyOf(x)], method, node);
    const turns = turnsOf(graph, copyOf(x), (factor) => slow.has(factor));
    return graph.make('sinTurns', 'real', [graph.add(turns, graph.real(node.op === 'cos' ? 0.25 : 0))], method, node);
  });
}
