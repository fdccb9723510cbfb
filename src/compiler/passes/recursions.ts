// Turns sin, cos and exp of anything linear in time into recursions, for blocks in which the controls hold still.
//   sin(a + w * t)   ->   s[n+1] = 2 cos(w) * s[n] - s[n-1]          exp(a + k * t)   ->   e[n+1] = exp(k) * e[n]
// A weighted sum of sines becomes a bank. `prepare` seeds them all from the formula, so they never drift.
import { demandsOf } from '../graph/demands.ts';
import { errorGains, MAX_ERROR_GAIN } from '../graph/error-gains.ts';
import type { Graph } from '../graph/graph.ts';
import { type Line, Lines } from '../graph/lines.ts';
import { keepUpdates, liveNodes, reach, updateOf } from '../graph/liveness.ts';
import { type Cell, isConstant, METHOD, type Node } from '../graph/node.ts';
import { rewrite } from '../graph/rewrite.ts';
import { SineSums, seeded } from './sine-sums.ts';

// Beyond e^200 or e^-200 a seed may overflow or be flushed, so it must not be carried back into range.
const SAFE_EXPONENT = 200;

function sineRecursion(graph: Graph, op: 'sin' | 'cos', { value: angle, step }: Line): Node {
  const call = (name: 'sin' | 'cos', x: Node): Node => graph.make(name, 'real', [x], METHOD.call);
  const now = call(op, angle);
  const ahead = op === 'sin' ? call('cos', angle) : graph.apply('neg', call('sin', angle));
  // Subtracting the step from an angle that has grown for an hour would lose its last digits.
  const before = graph.sub(graph.mul(now, call('cos', step)), graph.mul(ahead, call('sin', step)));
  const coefficient = graph.mul(call('cos', step), graph.real(2));
  const [current, previous] = [seeded(graph, now), seeded(graph, before)];
  graph.updates.set(current, graph.sub(graph.mul(graph.state(current), coefficient), graph.state(previous)));
  graph.updates.set(previous, graph.state(current));
  return graph.state(current);
}

function expRecursion(graph: Graph, exponent: Node, step: Node): Node {
  const cell = seeded(graph, graph.apply('exp', exponent));
  graph.updates.set(cell, graph.mul(graph.state(cell), graph.apply('exp', step)));
  const excess = graph.sub(graph.apply('abs', exponent), graph.real(SAFE_EXPONENT));
  const returning = graph.and(
    graph.compare('gt', excess, graph.real(0)),
    graph.compare('lt', graph.mul(exponent, step), graph.real(0)),
  );
  const pace = graph.apply('abs', step);
  const frames = graph.select(returning, graph.div(excess, pace), graph.real(Infinity));
  graph.limitHorizon(graph.select(graph.compare('gt', pace, graph.real(SAFE_EXPONENT)), graph.real(1), frames));
  return graph.state(cell);
}

function rampRecursion(graph: Graph, { value, step }: Line): Node {
  const cell = seeded(graph, value);
  graph.updates.set(cell, graph.add(graph.state(cell), step));
  return graph.state(cell);
}

const isWholeTurns = (radians: number): boolean => Math.abs(Math.sin(radians / 2)) < 1e-13;

export function recursions(source: Graph, rate: number): Graph {
  const live = liveNodes(source);
  const lines = new Lines(source, live, rate);
  const { exact, direct, edged } = demandsOf(source);
  const gains = errorGains(source, live);
  const angles = new Map<Node, Line>();
  const sums = new SineSums(
    source,
    live,
    lines,
    angles,
    (node) => !exact.has(node) && gains[node.id] <= MAX_ERROR_GAIN / 3,
  );

  const result = rewrite(source, lines.ordered, (node, graph, copyOf) => {
    if (node.type !== 'real' || node.loop || lines.isSlow(node)) return undefined;
    const bounded = (value: Node): Node => graph.narrow(value, node.low, node.high);
    const own = lines.visit(node, graph, copyOf);
    if (own) {
      const isEnvelope = own.chosen && own.jumps.length === 0 && gains[node.id] <= MAX_ERROR_GAIN;
      return isEnvelope ? bounded(rampRecursion(graph, own)) : undefined;
    }
    const { op, args } = node;
    const line = lines.has(args[0]) ? lines.of(args[0], graph, copyOf) : undefined;
    if (line && (op === 'sin' || op === 'cos') && line.jumps.every(isWholeTurns) && !edged.has(node)) {
      // A period that is a whole number of samples puts some of them exactly on an edge.
      if (direct.has(node) && isConstant(line.step)) return undefined;
      const wave = sineRecursion(graph, op, line);
      if (exact.has(node)) return bounded(graph.apply('max', graph.apply('min', wave, graph.real(1)), graph.real(-1)));
      angles.set(node, line);
      return bounded(wave);
    }
    if (line && (op === 'exp' || op === 'exp2') && line.jumps.length === 0 && !exact.has(node)) {
      const scale = graph.real(op === 'exp' ? 1 : Math.LN2);
      return bounded(expRecursion(graph, graph.mul(line.value, scale), graph.mul(line.step, scale)));
    }
    return sums.gather(node, graph, copyOf);
  });
  dropUnused(result);
  return result;
}

/** A sine that went into a bank leaves its own recursion behind, and so does a ramp that is part of a longer one. */
function dropUnused(graph: Graph): void {
  const kept = [...graph.updates].flatMap(([cell, node]) => (graph.seeds.has(cell) ? [] : [node]));
  const used = reach(graph, [...graph.outputs, ...graph.effects, ...kept], (node) => updateOf(graph, node));
  const cells = new Set<Cell>([
    ...used.flatMap((node) => (node.op === 'state' ? [graph.cells[node.detail]] : [])),
    ...graph.banks.flatMap(({ start, sines }) => [start, ...sines.flat()]),
  ]);
  keepUpdates(graph, (cell) => cells.has(cell) || !graph.seeds.has(cell));
  for (const cell of graph.seeds.keys()) if (!cells.has(cell)) graph.seeds.delete(cell);
}
