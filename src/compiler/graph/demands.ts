// What becomes of each value, which decides how freely it may be approximated.
import { isComparison } from './fold.ts';
import { liveNodes, type NodeSet, needed, once, updateOf } from './liveness.ts';
import type { Node, Operation } from './node.ts';

const STEPPED = new Set<Operation>(['floor', 'ceil', 'trunc', 'round', 'nearest', 'rem', 'convert', 'copysign']);
const EDGED = new Set<Operation>(['asin', 'acos', 'acosh', 'atanh', 'sqrt', 'log', 'log2', 'log10', 'log1p', 'pow']);

export interface Demands {
  /** It feeds a comparison, a rounding or a cast, now or through state: the last bit can move an edge by a sample. */
  exact: NodeSet;
  /** The same, within the sample. */
  direct: NodeSet;
  /** It feeds a function such as `asin`, which is undefined just past the values that it may reach. */
  edged: NodeSet;
  /** It feeds state, where an error can grow. */
  remembered: NodeSet;
}

export const demandsOf = once((graph): Demands => {
  const stepped: Node[] = [];
  const edged: Node[] = [];
  liveNodes(graph).forEach(({ op, args }) => {
    if (STEPPED.has(op) || isComparison(op)) stepped.push(...args);
    else if (EDGED.has(op)) edged.push(args[0]);
  });
  return {
    exact: needed(graph, stepped, (node) => updateOf(graph, node)),
    direct: needed(graph, stepped),
    edged: needed(graph, edged),
    remembered: needed(graph, [...graph.updates.values()]),
  };
});
