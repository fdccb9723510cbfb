// The sample loop of `steady` or `moving`, and what it needs from outside.
import type { Graph } from '../graph/graph.ts';
import { reach, reachThawed } from '../graph/liveness.ts';
import type { Node } from '../graph/node.ts';
import { EVERY_SAMPLE, ratesOf } from '../graph/rates.ts';
import { hostValue, phaseStep } from '../lower/host-values.ts';
import { bufferSlot, FIELD, STAGE_BUFFER } from '../record.ts';
import { LOAD_FUEL, REFUEL, SAVE_FUEL } from './fuel.ts';
import type { ModuleContext } from './instructions.ts';
import { pooled } from './pool.ts';
import type { Step } from './schedule.ts';
import { type Stage, splitIntoStages, wholeStage } from './stages.ts';
import { splat, storeLanes } from './values.ts';
import type { FunctionWriter } from './writer.ts';

// State under this is set to 0 after each block, long before it can become a slow denormal.
const FLUSH_BELOW = 1e-100;
// Of the 15 that V8 has on x64, some must be left for values in passing.
const LASTING_REGISTERS = 11;
const MAX_SHORT_STEPS = 32;

export const isLeaf = (node: Node): boolean =>
  ['constant', 'field', 'control', 'state', 'time', 'phase'].includes(node.op);

/** The nodes of `from` that `users` take as operands. */
export function operandsIn(users: Node[], from: (node: Node) => boolean): Node[] {
  return users.flatMap((user) => (user.next ? [...user.args, user.next] : user.args)).filter(from);
}

export function writeOutputs(writer: FunctionWriter, graph: Graph): void {
  for (const [channel, output] of graph.outputs.entries()) {
    const value = writer.values.vector(output);
    writer.line(`local.get $i ${value} v128.store offset=${8 * bufferSlot(channel)}`);
    writer.line(`local.get $energy ${value} ${value} f64x2.mul f64x2.add local.set $energy`);
  }
}

interface Counter {
  node: Node;
  slot: number;
  step: Node;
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
    const stages = splits ? splitIntoStages(graph, steps) : [wholeStage(graph, steps)];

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
      this.writeVersions(writer, stage, own, stage === stages.at(-1), movement);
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

  /** A short loop gets a second version for blocks in which none of its slow branches is taken, as after an attack. */
  private writeVersions(
    writer: FunctionWriter,
    stage: Stage,
    counters: Counter[],
    isLast: boolean,
    movement?: Movement,
  ): void {
    const isSlowBranch = (step: Step): step is Step & { kind: 'guarded' } =>
      step.kind === 'guarded' && this.inputs.has(step.condition);
    const isShort = !movement && !this.hasLoops && this.body.length <= 2 * MAX_SHORT_STEPS;
    const branches = isShort ? stage.steps.filter(isSlowBranch) : [];
    const version = (steps: Step[]): void => this.writeStage(writer, { ...stage, steps }, counters, isLast, movement);
    if (branches.length === 0) {
      version(stage.steps);
      return;
    }
    const tests = branches.map(({ condition, wanted }) => writer.values.any(condition, wanted));
    writer.line(`i32.const 0 ${tests.map((test) => `${test} i32.or`).join(' ')} if`);
    version(stage.steps);
    writer.line('else');
    version(stage.steps.map((step) => (isSlowBranch(step) ? { ...step, skipped: true } : step)));
    writer.line('end');
  }

  private writeStage(
    writer: FunctionWriter,
    stage: Stage,
    counters: Counter[],
    isLast: boolean,
    movement?: Movement,
  ): void {
    const { graph } = this;
    const { values } = writer;
    const offset = (buffer: number): string => `offset=${8 * bufferSlot(STAGE_BUFFER + buffer)}`;
    const loop = writer.capture(() => {
      writer.line(`i32.const 0 local.set $i loop ${this.hasLoops ? REFUEL : ''}`);
      movement?.eachSample();
      const imported = [...stage.imports].map(([node, buffer]) =>
        writer.borrow(node, `local.get $i v128.load ${offset(buffer)}`),
      );
      writer.write(stage.steps, new Set([...this.results, ...stage.exports.keys()]));
      for (const [node, buffer] of stage.exports)
        writer.line(`local.get $i ${values.vector(node)} v128.store ${offset(buffer)}`);
      if (isLast) writeOutputs(writer, graph);
      writer.assign(stage.cells.map((cell) => [graph.state(cell), graph.updates.get(cell) as Node]));
      for (const { node, step } of counters)
        writer.line(`${values.vector(node)} ${values.vector(step)} f64x2.add ${values.set(node)}`);
      writer.line('local.get $i i32.const 16 i32.add local.tee $i local.get $end i32.lt_u br_if 0 end');
      for (const giveBack of imported) giveBack();
    });
    const carried = stage.cells.filter(({ type }) => type === 'real').length + counters.length + Number(isLast);
    const isShort = !movement && stage.steps.length <= MAX_SHORT_STEPS;
    const registers = isShort ? Math.max(0, LASTING_REGISTERS - carried) : 0;
    writer.line(pooled(loop, values.vectorLocals(movement?.shared ?? this.inputs), registers));
  }
}
