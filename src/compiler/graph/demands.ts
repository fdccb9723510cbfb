// What becomes of each value, which decides how freely it may be approximated.
import { isComparison } from './fold.ts';
import type { Graph } from './graph.ts';
import { reach, updateOf } from './liveness.ts';
import type { Node, Operation } from './node.ts';

const STEPPED = new Set<Operation>(['floor', 'ceil', 'trunc', 'round', 'nearest', 'rem', 'convert', 'copysign']);
const EDGED = new Set<Operation>(['asin', 'acos', 'acosh', 'atanh', 'sqrt', 'log', 'log2', 'log10', 'log1p', 'pow']);

export interface Demands {
  /** It feeds a comparison, a rounding or a cast, now or through state: the last bit can move an edge by a sample. */
  exact: Set<Node>;
  /** The same, within the sample. */
  direct: Set<Node>;
  /** It feeds a function such as `asin`, which is undefined just past the values that it may reach. */
  edged: Set<Node>;
  /** It feeds state, where an error can grow. */
  remembered: Set<Node>;
}

export function demandsOf(graph: Graph, live: Node[]): Demands {
  const stepped = live.filter((node) => STEPPED.has(node.op) || isComparison(node.op)).flatMap((node) => node.args);
  const edged = live.filter((node) => EDGED.has(node.op)).map((node) => node.args[0]);
  return {
    exact: new Set(reach(graph, stepped, (node) => updateOf(graph, node))),
    direct: new Set(reach(graph, stepped)),
    edged: new Set(reach(graph, edged)),
    remembered: new Set(reach(graph, [...graph.updates.values()])),
  };
}
