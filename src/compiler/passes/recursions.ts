// Turns sin, cos and exp of anything linear in time into recursions, for blocks in which the controls hold still.
//   sin(a + w * t)   ->   s[n+1] = 2 cos(w) * s[n] - s[n-1]          exp(a + k * t)   ->   e[n+1] = exp(k) * e[n]
// A weighted sum of sines becomes a bank, with each weight in its seed. `prepare` seeds them from the formula.
import { demandsOf } from '../graph/demands.ts';
import type { Bank, Graph } from '../graph/graph.ts';
import { countUses, keepUpdates, liveNodes, reach, updateOf } from '../graph/liveness.ts';
import { type Cell, METHOD, type Node } from '../graph/node.ts';
import { EVERY_SAMPLE, ratesOf } from '../graph/rates.ts';
import { rewrite } from '../graph/rewrite.ts';
import { phaseStep } from '../lower/host-values.ts';

const MIN_BANK_SINES = 3;
export const MAX_BANKS = 24;
// Beyond e^200 or e^-200 a seed may overflow or be flushed, so it must not be carried back into range.
const SAFE_EXPONENT = 200;

type CopyOf = (node: Node) => Node;

interface Term {
  node: Node;
  weight: Node;
}

/** A sine's value now, its value a sample ago, and the coefficient that steps it. */
function sineSeeds(graph: Graph, op: 'sin' | 'cos', angle: Node, step: Node, weight: Node): Node[] {
  const call = (name: 'sin' | 'cos', x: Node): Node => graph.make(name, 'real', [x], METHOD.call);
  const now = call(op, angle);
  const ahead = op === 'sin' ? call('cos', angle) : graph.apply('neg', call('sin', angle));
  // Subtracting the step from an angle that has grown for an hour would lose its last digits.
  const before = graph.sub(graph.mul(now, call('cos', step)), graph.mul(ahead, call('sin', step)));
  return [graph.mul(now, weight), graph.mul(before, weight), graph.mul(call('cos', step), graph.real(2))];
}

function seeded(graph: Graph, seed: Node): Cell {
  const cell = graph.addCell({ type: 'real' });
  graph.seeds.set(cell, seed);
  return cell;
}

function sineRecursion(graph: Graph, op: 'sin' | 'cos', angle: Node, step: Node): Node {
  const [now, before, coefficient] = sineSeeds(graph, op, angle, step, graph.real(1));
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
  const horizon = graph.select(graph.compare('gt', pace, graph.real(SAFE_EXPONENT)), graph.real(1), frames);
  graph.horizon = graph.apply('min', graph.horizon ?? graph.real(Infinity), horizon);
  return graph.state(cell);
}

export function recursions(source: Graph, rate: number): Graph {
  const unordered = liveNodes(source);
  const [rates, uses] = [ratesOf(source, unordered), countUses(source, unordered)];
  const { exact, edged } = demandsOf(source, unordered);
  const isSlow = (node: Node): boolean => !(rates[node.id] & EVERY_SAMPLE) && !node.loop;
  // Slow values come first, as an accumulator's step may be written after its use.
  const live = [
    ...unordered.filter((node) => !(rates[node.id] & EVERY_SAMPLE)),
    ...unordered.filter((node) => rates[node.id] & EVERY_SAMPLE),
  ];
  /** For each value that is linear in time, how much it grows in a sample. */
  const steps = new Map<Node, Node>();

  function stepOf(node: Node, graph: Graph, copyOf: CopyOf): Node | undefined {
    const of = (arg: Node): Node | undefined => (isSlow(arg) ? graph.real(0) : steps.get(arg));
    const [a, b] = node.args;
    const [stepA, stepB, stepC] = node.args.map(of);
    switch (node.op) {
      case 'time':
        return graph.real(1);
      case 'phase':
        return phaseStep(graph, rate);
      case 'state': {
        const next = updateOf(source, node);
        const added = next?.op === 'add' && next.args.includes(node) && next.args.find(isSlow);
        return added ? copyOf(added) : undefined;
      }
      case 'neg':
        return stepA && graph.apply('neg', stepA);
      case 'add':
      case 'sub':
        return stepA && stepB && graph.apply(node.op, stepA, stepB);
      case 'mul':
      case 'div':
        if (stepA && isSlow(b)) return graph.apply(node.op, stepA, copyOf(b));
        return node.op === 'mul' && stepB && isSlow(a) ? graph.mul(copyOf(a), stepB) : undefined;
      case 'select':
        return isSlow(a) && stepB && stepC ? graph.select(copyOf(a), stepB, stepC) : undefined;
      default:
        return undefined;
    }
  }

  const isSine = (node: Node): node is Node & { op: 'sin' | 'cos' } =>
    (node.op === 'sin' || node.op === 'cos') && steps.has(node.args[0]) && !edged.has(node);
  const isWeighing = (node: Node): boolean =>
    node.type === 'real' &&
    !isSlow(node) &&
    !node.loop &&
    !exact.has(node) &&
    (['add', 'sub', 'neg'].includes(node.op) ||
      (node.op === 'mul' && node.args.some(isSlow)) ||
      (node.op === 'div' && isSlow(node.args[1])));
  const inner = new Set(
    live.filter(isWeighing).flatMap((sum) => sum.args.filter((arg) => isWeighing(arg) && uses[arg.id] === 1)),
  );

  function termsOf(sum: Node, graph: Graph, copyOf: CopyOf): Term[] {
    const terms: Term[] = [];
    const pending: Term[] = [{ node: sum, weight: graph.real(1) }];
    for (let term = pending.pop(); term; term = pending.pop()) {
      const { node, weight } = term;
      const [a, b] = node.op === 'mul' && isSlow(node.args[0]) ? node.args.toReversed() : node.args;
      if (node !== sum && !inner.has(node)) terms.push(term);
      else if (node.op === 'neg') pending.push({ node: a, weight: graph.apply('neg', weight) });
      else if (node.op === 'mul' || node.op === 'div')
        pending.push({ node: a, weight: graph.apply(node.op, weight, copyOf(b)) });
      else
        pending.push({ node: b, weight: node.op === 'sub' ? graph.apply('neg', weight) : weight }, { node: a, weight });
    }
    return terms;
  }

  function bankOf(sum: Node, graph: Graph, copyOf: CopyOf): Node | undefined {
    const terms = termsOf(sum, graph, copyOf);
    if (terms.filter(({ node }) => isSine(node)).length < MIN_BANK_SINES || graph.banks.length === MAX_BANKS)
      return undefined;
    const bank: Bank = [];
    let total = graph.make('bank', 'real', [], graph.banks.push(bank) - 1);
    for (const { node, weight } of terms) {
      const step = isSine(node) && steps.get(node.args[0]);
      if (!step) total = graph.add(total, graph.mul(copyOf(node), weight));
      else {
        const seeds = sineSeeds(graph, node.op, copyOf(node.args[0]), step, weight);
        bank.push([seeded(graph, seeds[0]), seeded(graph, seeds[1]), seeded(graph, seeds[2])]);
      }
    }
    return total;
  }

  const result = rewrite(source, live, (node, graph, copyOf) => {
    if (node.type !== 'real' || node.loop || isSlow(node)) return undefined;
    const own = stepOf(node, graph, copyOf);
    if (own) {
      steps.set(node, own);
      return undefined;
    }
    const step = steps.get(node.args[0]);
    if (step && isSine(node)) {
      return graph.narrow(sineRecursion(graph, node.op, copyOf(node.args[0]), step), node.low, node.high);
    }
    if (step && (node.op === 'exp' || node.op === 'exp2') && !exact.has(node)) {
      const scale = graph.real(node.op === 'exp' ? 1 : Math.LN2);
      const value = expRecursion(graph, graph.mul(copyOf(node.args[0]), scale), graph.mul(step, scale));
      return graph.narrow(value, node.low, node.high);
    }
    return isWeighing(node) && !inner.has(node) ? bankOf(node, graph, copyOf) : undefined;
  });
  dropUnused(result);
  return result;
}

/** A sine that went into a bank leaves its own recursion behind. */
function dropUnused(graph: Graph): void {
  const kept = [...graph.updates].flatMap(([cell, node]) => (graph.seeds.has(cell) ? [] : [node]));
  const used = reach(graph, [...graph.outputs, ...graph.effects, ...kept], (node) => updateOf(graph, node));
  const cells = new Set([
    ...used.flatMap((node) => (node.op === 'state' ? [graph.cells[node.detail]] : [])),
    ...graph.banks.flat(2),
  ]);
  keepUpdates(graph, (cell) => cells.has(cell) || !graph.seeds.has(cell));
  for (const cell of graph.seeds.keys()) if (!cells.has(cell)) graph.seeds.delete(cell);
}
