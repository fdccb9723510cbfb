// Gathers the slow factors of a product, so that they are multiplied once and not on each sample.
//   0.2 * velocity * env * x / sr   ->   (env * x) * (0.2 * velocity / sr)
// This changes the last bit, so it leaves alone whatever feeds a comparison, a rounding or state.
import { demandsOf } from '../graph/demands.ts';
import type { Graph } from '../graph/graph.ts';
import { countUses, liveNodes } from '../graph/liveness.ts';
import type { Node } from '../graph/node.ts';
import { EVERY_SAMPLE, ratesOf } from '../graph/rates.ts';
import { rewrite } from '../graph/rewrite.ts';

interface Product {
  fast: Node;
  slow: Node;
}

export function regroup(source: Graph): Graph {
  const live = liveNodes(source);
  const [rates, uses, { exact, remembered }] = [ratesOf(source), countUses(source), demandsOf(source)];
  const isFast = (node: Node): boolean => (rates[node.id] & EVERY_SAMPLE) !== 0 || node.loop !== null;
  const products = new Map<Node, Product>();

  return rewrite(source, live, (node, graph, copyOf) => {
    if (node.type !== 'real' || !isFast(node) || exact.has(node) || remembered.has(node)) return undefined;
    if (node.op !== 'mul' && (node.op !== 'div' || isFast(node.args[1]))) return undefined;
    const [left, right] = isFast(node.args[0]) ? node.args : [node.args[1], node.args[0]];
    // Taking a shared product apart for another fast factor would cost a multiplication.
    const split = (factor: Node): Product =>
      ((uses[factor.id] === 1 || !isFast(right)) && products.get(factor)) || {
        fast: copyOf(factor),
        slow: graph.real(1),
      };
    const { fast, slow } = split(left);
    const other = isFast(right) ? split(right) : undefined;
    const product = other
      ? { fast: graph.mul(fast, other.fast), slow: graph.mul(slow, other.slow) }
      : { fast, slow: graph.apply(node.op, slow, copyOf(right)) };
    products.set(node, product);
    return graph.mul(product.fast, product.slow);
  });
}
