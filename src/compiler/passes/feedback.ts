// Shortens the path from a filter's state to its next value, since each sample has to wait for it.
//   s = x + k * (y - s)   ->   s = (x + k * y) + -k * s
// This changes the last bit, so it leaves alone whatever feeds a comparison or a rounding.
import { demandsOf } from '../graph/demands.ts';
import type { Graph } from '../graph/graph.ts';
import { countUses, liveNodes, reachThawed, updateOf } from '../graph/liveness.ts';
import type { Node } from '../graph/node.ts';
import { EVERY_SAMPLE, ratesOf } from '../graph/rates.ts';
import { type CopyOf, rewrite } from '../graph/rewrite.ts';
import { seeded } from './sine-sums.ts';

// A multiplication and an addition are the least that it can take.
const SHORTEST_PATH = 2;
const MAX_PATH = 6;
// A longer loop has other work to do while it waits.
const MAX_SHORT_LOOP = 20;

/** `slope * state + rest`, where either may be absent, and the operations that the state goes through. */
interface Linear {
  slope?: Node;
  rest?: Node;
  path: number;
}

/** `s = r + k * s` as `s = r + k * r' + k * k * s'`, where each mark is a sample older. The wait is shared by two samples. */
function lookAhead(graph: Graph, state: Node, slope: Node, rest: Node): Node {
  const [lastRest, lastState] = [seeded(graph, state), seeded(graph, graph.real(0))];
  graph.updates.set(lastRest, rest);
  graph.updates.set(lastState, state);
  const known = graph.add(rest, graph.mul(graph.state(lastRest), slope));
  return graph.add(known, graph.mul(graph.state(lastState), graph.mul(slope, slope)));
}

export function feedback(source: Graph): Graph {
  const live = liveNodes(source);
  const [rates, uses, { exact }] = [ratesOf(source), countUses(source), demandsOf(source)];
  const isSlow = (node: Node): boolean => !(rates[node.id] & EVERY_SAMPLE) && !node.loop;
  const eachSample = reachThawed(source, [...source.outputs, ...source.updates.values()]);
  const isShort =
    eachSample.filter((node) => node.type === 'real' && node.args.length > 0 && !isSlow(node)).length <= MAX_SHORT_LOOP;
  const states = new Map(live.filter(({ op }) => op === 'state').map((state) => [updateOf(source, state), state]));

  function split(node: Node, state: Node, depth: number, graph: Graph, copyOf: CopyOf): Linear {
    if (node === state) return { slope: graph.real(1), path: 0 };
    const whole = (): Linear => ({ rest: copyOf(node), path: 0 });
    if (depth > 0 && (uses[node.id] > 1 || depth === MAX_PATH)) return whole();
    const { op, args } = node;
    if (op === 'add' || op === 'sub') {
      const [a, b] = args.map((arg) => split(arg, state, depth + 1, graph, copyOf));
      if (!a.slope && !b.slope) return whole();
      const join = (x?: Node, y?: Node): Node | undefined =>
        x && y ? graph.apply(op, x, y) : y && op === 'sub' ? graph.apply('neg', y) : (x ?? y);
      return { slope: join(a.slope, b.slope), rest: join(a.rest, b.rest), path: Math.max(a.path, b.path) + 1 };
    }
    const [moving, factor] = op === 'mul' && isSlow(args[0]) ? args.toReversed() : args;
    if ((op !== 'mul' && op !== 'div') || !isSlow(factor)) return whole();
    const { slope, rest, path } = split(moving, state, depth + 1, graph, copyOf);
    const scaled = (part: Node): Node => graph.apply(op, part, copyOf(factor));
    return slope ? { slope: scaled(slope), rest: rest && scaled(rest), path: path + 1 } : whole();
  }

  return rewrite(source, live, (node, graph, copyOf) => {
    const state = states.get(node);
    if (!state || state.id > node.id || node.type !== 'real' || node.loop || exact.has(node)) return undefined;
    const { slope, rest, path } = split(node, state, 0, graph, copyOf);
    if (!slope || !rest || path < SHORTEST_PATH) return undefined;
    if (isShort && !source.seeds.has(source.cells[state.detail])) return lookAhead(graph, copyOf(state), slope, rest);
    return path > SHORTEST_PATH ? graph.add(rest, graph.mul(copyOf(state), slope)) : undefined;
  });
}
