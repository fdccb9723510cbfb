// The functions that a kernel exports. This is where hoisting happens: each value is computed as rarely as its rate allows.
//   steady: what depends only on the note and the controls comes ready-made from `prepare`
//   moving: it is computed in the sample loop, but only on samples where one of its own controls moves
import type { Graph } from '../graph/graph.ts';
import { reach, reachThawed } from '../graph/liveness.ts';
import type { Cell, Node } from '../graph/node.ts';
import { EVERY_SAMPLE, ratesOf } from '../graph/rates.ts';
import { hostValue, phaseStep } from '../lower/host-values.ts';
import { bufferSlot, FIELD, GLOBAL } from '../record.ts';
import { packWeight, prepareBank, renderBank, reserveBank } from './banks.ts';
import type { ModuleContext } from './instructions.ts';
import { groupBy } from './schedule.ts';
import { LANES, RECORD, shapeOf, splat, storeLanes } from './values.ts';
import { FunctionWriter } from './writer.ts';

// State under this is set to 0 after each block, long before it can become a slow denormal.
const FLUSH_BELOW = 1e-100;

const global = (slot: number): string => `i32.const 0 i32.load offset=${8 * slot}`;
const eachFuel = (code: (fuel: string, record: string) => string): string =>
  LANES.map((lane) => code(`$fuel${lane}`, RECORD[lane])).join('\n');
const fillFuel = (budget: number): string => eachFuel((fuel) => `${global(budget)} local.set ${fuel}`);
const LOAD_CLOCK = `i32.const 0 v128.load64_splat offset=${8 * GLOBAL.clock} local.set $clock`;

const isLeaf = (node: Node): boolean => ['constant', 'field', 'control', 'state', 'time', 'phase'].includes(node.op);
const scalarUpdates = (graph: Graph): [Cell, Node][] => [...graph.updates].filter(([cell]) => cell.type !== 'memory');

/** The nodes of `from` that `users` take as operands. */
function operandsIn(users: Node[], from: (node: Node) => boolean): Node[] {
  return users.flatMap((user) => (user.next ? [...user.args, user.next] : user.args)).filter(from);
}

function writeOutputs(writer: FunctionWriter, graph: Graph): void {
  for (const [channel, output] of graph.outputs.entries()) {
    const value = writer.values.vector(output);
    writer.line(`local.get $i ${value} v128.store offset=${8 * bufferSlot(channel)}`);
    writer.line(`local.get $energy ${value} ${value} f64x2.mul f64x2.add local.set $energy`);
  }
}

export function firstFunction(module: ModuleContext, graph: Graph, rate: number): string {
  const writer = new FunctionWriter(module, 'first', 2, true);
  const step = phaseStep(graph, rate);
  const results = [...graph.outputs, ...graph.updates.values(), step];
  writer.line(`${LOAD_CLOCK}\n${fillFuel(GLOBAL.firstBudget)}`);
  writer.compute(reach(graph, [...results, ...graph.effects]), new Set(results));
  writeOutputs(writer, graph);
  for (const [cell, value] of scalarUpdates(graph)) writer.line(writer.values.store(value, module.layout.slotOf(cell)));
  writer.line(`${storeLanes(FIELD.t, splat(1))}\n${writer.values.store(step, FIELD.phase)}`);
  writer.line(storeLanes(FIELD.energy, 'local.get $energy'));
  return writer.text();
}

/** The sample loop of `steady` or `moving`, and what it needs from outside. */
class SampleLoop {
  readonly rates: Int32Array;
  readonly live: Node[];
  /** What is computed on every sample. */
  readonly body: Node[];
  /** Everything slower that the loop uses directly. */
  readonly inputs: Set<Node>;
  private readonly module: ModuleContext;
  private readonly graph: Graph;
  private readonly time: Node;
  private readonly phase: Node;
  private readonly step: Node;
  private readonly carried: [cell: Cell, state: Node, next: Node][];
  private readonly results: Node[];

  constructor(module: ModuleContext, graph: Graph, rate: number, hoist: boolean) {
    this.module = module;
    this.graph = graph;
    [this.time, this.phase] = [hostValue(graph, 't', false), hostValue(graph, 'phase', false)];
    this.step = phaseStep(graph, rate);
    this.carried = scalarUpdates(graph).map(([cell, next]) => [cell, graph.state(cell), next]);
    this.results = [...graph.outputs, ...graph.updates.values(), this.step];
    this.live = (hoist ? reachThawed : reach)(graph, [...this.results, ...graph.effects]);
    this.rates = ratesOf(graph, this.live);
    if (!hoist) for (const node of this.live) if (!isLeaf(node)) this.rates[node.id] = EVERY_SAMPLE;
    const isFast = (node: Node): boolean => (this.rates[node.id] & EVERY_SAMPLE) !== 0;
    this.body = this.live.filter((node) => isFast(node) && !isLeaf(node));
    const isSlow = (node: Node): boolean => !isFast(node) && node.type !== 'memory';
    this.inputs = new Set([...operandsIn(this.body, isSlow), ...this.results.filter(isSlow)]);
  }

  /** `eachSample` writes whatever must come first in the loop. With a steady pitch, an unused `phase` is left until the end. */
  write(writer: FunctionWriter, steadyPitch: boolean, eachSample: () => void): void {
    const { graph, time, phase, step, carried, live } = this;
    const { values } = writer;
    const states = [time, phase, ...carried.map(([, state]) => state)];
    writer.compute(states, new Set(states));
    const counters = [
      { node: time, slot: FIELD.t, by: graph.real(1), stepped: live.includes(time) },
      { node: phase, slot: FIELD.phase, by: step, stepped: live.includes(phase) || !steadyPitch },
    ];
    const loops = live.some((node) => node.op === 'loop');

    if (loops) writer.line(eachFuel((fuel, record) => `${record} i32.load offset=${8 * FIELD.fuel} local.set ${fuel}`));
    writer.line('local.get $frames i32.const 4 i32.shl local.set $end loop');
    if (loops) writer.line(eachFuel(refuel));
    eachSample();
    writer.compute(this.body, new Set(this.results));
    writeOutputs(writer, graph);
    writer.assign(carried.map(([, state, next]) => [state, next]));
    for (const { node, by, stepped } of counters)
      if (stepped) writer.line(`${values.vector(node)} ${values.vector(by)} f64x2.add ${values.set(node)}`);
    writer.line('local.get $i i32.const 16 i32.add local.tee $i local.get $end i32.lt_u br_if 0 end');

    for (const { node, slot, by, stepped } of counters) {
      if (!stepped)
        writer.line(
          `local.get $frames f64.convert_i32_s f64x2.splat ${values.vector(by)} f64x2.mul ${values.vector(node)} f64x2.add ${values.set(node)}`,
        );
      writer.line(values.store(node, slot));
    }
    for (const [cell, state] of carried) {
      const value = cell.type === 'real' && values.vector(state);
      if (value)
        writer.line(`${value} ${value} f64x2.abs ${splat(FLUSH_BELOW)} f64x2.lt v128.andnot ${values.set(state)}`);
      writer.line(values.store(state, this.module.layout.slotOf(cell)));
    }
    if (loops)
      writer.line(eachFuel((fuel, record) => `${record} local.get ${fuel} i32.store offset=${8 * FIELD.fuel}`));
    writer.line(storeLanes(FIELD.energy, 'local.get $energy'));
  }
}

/** Adds a sample's budget, up to the burst. A lane that has run out gets no more. */
function refuel(fuel: string): string {
  return `local.get ${fuel} i32.const 0 i32.ge_s if local.get ${fuel} ${global(GLOBAL.sampleBudget)} i32.add local.tee ${fuel}
${global(GLOBAL.burstBudget)} local.get ${fuel} ${global(GLOBAL.burstBudget)} i32.lt_s select local.set ${fuel} end`;
}

function prepareFunction(module: ModuleContext, graph: Graph, loop: SampleLoop, cached: Node[]): string {
  const writer = new FunctionWriter(module, 'prepare', 2, false);
  const stored: [Node, number][] = [
    ...cached.map((node): [Node, number] => [node, module.layout.reserve(node)]),
    ...[...graph.seeds].map(([cell, seed]): [Node, number] => [seed, module.layout.slotOf(cell)]),
    [graph.horizon ?? graph.real(Infinity), FIELD.horizon],
  ];
  const results = stored.map(([node]) => node);
  const effects = graph.effects.filter((node) => !(loop.rates[node.id] & EVERY_SAMPLE));
  writer.line(fillFuel(GLOBAL.burstBudget));
  writer.compute(reach(graph, [...results, ...effects]), new Set(results));
  const { values } = writer;
  const weights = new Set(
    graph.banks.flatMap(({ sines }) => sines.map(([, , weight]) => module.layout.slotOf(weight))),
  );
  for (const [node, slot] of stored) {
    if (weights.has(slot))
      writer.line(`${packWeight(values.vector(node))} local.set $x ${storeLanes(slot, 'local.get $x')}`);
    else writer.line(values.store(node, slot));
  }
  for (const bank of graph.banks) writer.line(prepareBank(module, bank));
  return writer.text();
}

export function steadyFunctions(module: ModuleContext, graph: Graph, rate: number, hoist: boolean): string[] {
  for (const bank of graph.banks) reserveBank(module, bank);
  const loop = new SampleLoop(module, graph, rate, hoist);
  const cached = [...loop.inputs].filter((node) => !isLeaf(node));
  const writer = new FunctionWriter(module, 'steady', 3, false);
  for (const [index, bank] of graph.banks.entries()) writer.line(renderBank(module, bank, index));
  writer.compute([...loop.inputs].filter(isLeaf), loop.inputs);
  for (const node of cached)
    writer.define(node, shapeOf(node.type), writer.values.load(node.type, module.layout.reserve(node)));
  loop.write(writer, true, () => {});
  return [prepareFunction(module, graph, loop, cached), writer.text()];
}

const bitCount = (bits: number): number => bits.toString(2).replaceAll('0', '').length;

export function movingFunction(module: ModuleContext, graph: Graph, rate: number, hoist: boolean): string {
  const loop = new SampleLoop(module, graph, rate, hoist);
  const { rates, live } = loop;
  const groups = groupBy(
    live.filter((node) => !(rates[node.id] & EVERY_SAMPLE)),
    (node) => rates[node.id],
  );
  const shared = new Set(loop.inputs);
  for (const [controls, nodes] of groups)
    for (const node of operandsIn(nodes, (arg) => rates[arg.id] !== controls)) shared.add(node);
  const compute = (nodes: Node[]): void => writer.compute(nodes, new Set(nodes.filter((node) => shared.has(node))));

  const writer = new FunctionWriter(module, 'moving', 4, true);
  writer.line(`${LOAD_CLOCK}\n${fillFuel(GLOBAL.burstBudget)}\ni32.const -1 local.set $changed`);
  compute(groups.get(0) ?? []);
  groups.delete(0);
  loop.write(writer, false, () => {
    // A value depends on all the controls that its operands do, so fewer come first.
    for (const [controls, nodes] of [...groups].sort(([a], [b]) => bitCount(a) - bitCount(b))) {
      writer.line(`local.get $changed i32.const ${controls} i32.and if`);
      compute(nodes);
      writer.line('end');
    }
    writer.line(`local.get $controls local.set $changed local.get $clock ${splat(1)} f64x2.add local.set $clock`);
  });
  return writer.text();
}
