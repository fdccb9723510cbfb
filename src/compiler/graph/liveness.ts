// Which nodes the sound depends on.
import type { Graph } from './graph.ts';
import type { Cell, Node } from './node.ts';

/** The nodes that `roots` need, in order. `through` gives any further node that a needed one brings in. */
export function reach(graph: Graph, roots: Node[], through?: (node: Node) => Node | undefined): Node[] {
  const seen = new Uint8Array(graph.nodes.length);
  const pending = [...roots];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (seen[node.id]) continue;
    seen[node.id] = 1;
    for (const arg of node.args) pending.push(arg);
    const further = node.next ?? through?.(node);
    if (further) pending.push(further);
  }
  return graph.nodes.filter((node) => seen[node.id]);
}

/** The nodes that `roots` need, short of whatever only goes into a node that `isGiven`. */
export function reachUpTo(graph: Graph, roots: Node[], isGiven: (node: Node) => boolean): Node[] {
  const seen = new Uint8Array(graph.nodes.length);
  const pending = [...roots];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (seen[node.id]) continue;
    seen[node.id] = 1;
    if (!isGiven(node)) for (const arg of node.args) pending.push(arg);
    if (node.next) pending.push(node.next);
  }
  return graph.nodes.filter((node) => seen[node.id]);
}

/** The nodes that `roots` need on each sample, which leaves out what only goes into a frozen value. */
export function reachThawed(graph: Graph, roots: Node[]): Node[] {
  return reachUpTo(graph, roots, ({ op }) => op === 'frozen');
}

/** What the previous sample left for a `state` node. */
export function updateOf(graph: Graph, node: Node): Node | undefined {
  return node.op === 'state' ? graph.updates.get(graph.cells[node.detail]) : undefined;
}

export function liveNodes(graph: Graph): Node[] {
  const roots = [...graph.outputs, ...graph.effects, ...graph.updates.values(), ...graph.seeds.values()];
  return reach(graph, graph.horizon ? [...roots, graph.horizon] : roots);
}

/** The cells whose value from one sample reaches the sound of a later one. */
export function persistentCells(graph: Graph): Set<Cell> {
  const live = reach(graph, [...graph.outputs, ...graph.effects], (node) => updateOf(graph, node));
  return new Set(live.filter((node) => node.op === 'state').map((node) => graph.cells[node.detail]));
}

export function keepUpdates(graph: Graph, keep: (cell: Cell) => boolean): void {
  for (const cell of graph.updates.keys()) if (!keep(cell)) graph.updates.delete(cell);
}

/** How often each node is used, by id. */
export function countUses(graph: Graph, live: Node[]): Uint32Array {
  const uses = new Uint32Array(graph.nodes.length);
  for (const node of live) {
    for (const arg of node.args) uses[arg.id]++;
    if (node.next) uses[node.next.id]++;
  }
  for (const root of [...graph.outputs, ...graph.updates.values()]) uses[root.id]++;
  return uses;
}
