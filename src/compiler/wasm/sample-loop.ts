// The sample loop of `steady` or `moving`, and what it needs from outside.
import type { Graph } from '../graph/graph.ts';
import { reach, reachThawed } from '../graph/liveness.ts';
import type { Node } from '../graph/node.ts';
import { EVERY_SAMPLE, ratesOf } from '../graph/rates.ts';
import { hostValue, phaseStep } from '../lower/host-values.ts';
import { FIELD } from '../record.ts';
import { LOAD_FUEL, SAVE_FUEL } from './fuel.ts';
import type { ModuleContext } from './instructions.ts';
import { rareConditions } from './rare.ts';
import { type Counter, StageLoop } from './stage-loop.ts';
import { splitIntoStages, wholeStage } from './stages.ts';
import { splat, storeLanes } from './values.ts';
import type { FunctionWriter } from './writer.ts';

// State under this is set to 0 after each block, long before it can become a slow denormal.
const FLUSH_BELOW = 1e-100;
const MAX_VERSIONED_NODES = 64;

export const isLeaf = (node: Node): boolean =>
  ['constant', 'field', 'control', 'state', 'time', 'phase'].includes(node.op);

/** The nodes of `from` that `users` take as operands. */
export function operandsIn(users: Node[], from: (node: Node) => boolean): Node[] {
  return users.flatMap((user) => (user.next ? [...user.args, user.next] : user.args)).filter(from);
}

/** What `moving` adds: code that comes first on each sample, and the slow values that it may set. */
export interface Movement {
  eachSample(): void;
  shared: Set<Node>;
}

export class SampleLoop {
  readonly rates: Int32Array;
  readonly live: Node[];
  /** Everything slower that the loop uses directly. */
  readonly inputs: Set<Node>;
  /** What is computed on every sample. */
  private readonly body: Node[];
  private readonly module: ModuleContext;
  private readonly graph: Graph;
  private readonly counters: Counter[];
  private readonly states: Node[];
  private readonly results: Node[];
  private readonly hasLoops: boolean;

  constructor(module: ModuleContext, graph: Graph, rate: number, hoist: boolean) {
    const step = phaseStep(graph, rate);
    this.module = module;
    this.graph = graph;
    this.counters = [
      { node: hostValue(graph, 't', false), slot: FIELD.t, step: graph.real(1) },
      { node: hostValue(graph, 'phase', false), slot: FIELD.phase, step },
    ];
    this.states = [...graph.updates.keys()].filter(({ type }) => type !== 'memory').map((cell) => graph.state(cell));
    this.results = [...graph.outputs, ...graph.updates.values(), step];
    this.live = (hoist ? reachThawed : reach)(graph, [...this.results, ...graph.effects]);
    this.rates = ratesOf(graph, this.live);
    if (!hoist) for (const node of this.live) if (!isLeaf(node)) this.rates[node.id] = EVERY_SAMPLE;
    const isFast = (node: Node): boolean => (this.rates[node.id] & EVERY_SAMPLE) !== 0;
    this.body = this.live.filter((node) => isFast(node) && !isLeaf(node));
    const isSlow = (node: Node): boolean => !isFast(node) && node.type !== 'memory';
    this.inputs = new Set([...operandsIn(this.body, isSlow), ...this.results.filter(isSlow)]);
    this.hasLoops = this.live.some((node) => node.op === 'loop');
  }

  write(writer: FunctionWriter, split: boolean, movement?: Movement): void {
    const { graph, counters, hasLoops } = this;
    const { values } = writer;
    const carried = [...counters.map(({ node }) => node), ...this.states];
    writer.compute(carried, new Set(carried));
    const steps = writer.plan(this.body, new Set(this.results));
    const splits = split && !hasLoops && this.inputs.has(counters[1].step);
    const stages = splits ? splitIntoStages(graph, steps, this.inputs) : [wholeStage(graph, steps)];

    const stepped = new Set<Counter>();
    writer.line(`local.get $frames i32.const 4 i32.shl local.set $end ${hasLoops ? LOAD_FUEL : ''}`);
    for (const stage of stages) {
      // With a steady pitch, a counter that the loop does not read is left until the end.
      const isRead = ({ node, slot }: Counter): boolean =>
        hasLoops
          ? this.live.includes(node) || !!movement
          : stage.uses.has(node) || (!!movement && slot === FIELD.phase);
      const own = counters.filter(isRead);
      for (const counter of own) {
        if (stepped.has(counter)) writer.line(`${values.load('real', counter.slot)} ${values.set(counter.node)}`);
        stepped.add(counter);
      }
      const loop = new StageLoop(writer, graph, stage, {
        counters: own,
        isLast: stage === stages.at(-1),
        hasLoops,
        kept: new Set([...this.results, ...stage.exports.keys()]),
        slow: movement?.shared ?? this.inputs,
        eachSample: movement?.eachSample,
      });
      const rare = splits ? rareConditions(graph, stage, this.rates) : [];
      if (rare.length > 0) loop.writeWithRedo(rare);
      else if (splits && this.body.length <= MAX_VERSIONED_NODES) loop.writeVersions();
      else loop.write();
    }

    for (const counter of counters) {
      const { node, slot, step } = counter;
      const elapsed = `local.get $frames f64.convert_i32_s f64x2.splat ${values.vector(step)} f64x2.mul`;
      if (!stepped.has(counter)) writer.line(`${elapsed} ${values.vector(node)} f64x2.add ${values.set(node)}`);
      writer.line(values.store(node, slot));
    }
    for (const state of this.states) {
      if (state.type === 'real') {
        const value = values.vector(state);
        writer.line(`${value} ${value} f64x2.abs ${splat(FLUSH_BELOW)} f64x2.lt v128.andnot ${values.set(state)}`);
      }
      writer.line(values.store(state, this.module.layout.slotOf(graph.cells[state.detail])));
    }
    writer.line(`${hasLoops ? SAVE_FUEL : ''} ${storeLanes(FIELD.energy, 'local.get $energy')}`);
  }
}
