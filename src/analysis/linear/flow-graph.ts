// A linear, time-invariant system: each node is a weighted sum of delayed nodes.

export interface Edge {
  from: number;
  /** In whole samples. No loop has a delay of 0. */
  delay: number;
  gain: number;
}

export interface FlowGraph {
  /** The edges into each node. */
  nodes: Edge[][];
  output: number;
}

/** The node that is driven from outside, and has no edges into it. */
export const INPUT = 0;

function reachable(start: number, neighbours: number[][]): Set<number> {
  const found = new Set([start]);
  for (const node of found) for (const next of neighbours[node]) found.add(next);
  return found;
}

/** Keeps only what lies on a path from the input to the output. */
export function pruned({ nodes, output }: FlowGraph): FlowGraph {
  const sources = nodes.map((edges) => edges.filter(({ gain }) => gain !== 0).map(({ from }) => from));
  const targets: number[][] = nodes.map(() => []);
  for (const [node, froms] of sources.entries()) for (const from of froms) targets[from].push(node);
  const [driven, heard] = [reachable(INPUT, targets), reachable(output, sources)];
  const kept = [...nodes.keys()].filter(
    (node) => node === INPUT || node === output || (driven.has(node) && heard.has(node)),
  );
  const renumbered = new Map(kept.map((node, index) => [node, index]));
  const keptEdges = (edges: Edge[]): Edge[] =>
    edges.flatMap(({ from, delay, gain }) => {
      const node = renumbered.get(from);
      return node === undefined || gain === 0 ? [] : [{ from: node, delay, gain }];
    });
  return { nodes: kept.map((node) => keptEdges(nodes[node])), output: kept.indexOf(output) };
}

/** The strongly connected groups of a directed graph, each after those that it points to. Tarjan's method. */
export function connectedGroups(neighbours: number[][]): number[][] {
  const [order, lowest, nextEdge] = [0, 0, 0].map(() => new Int32Array(neighbours.length));
  const [groups, open]: [number[][], number[]] = [[], []];
  const CLOSED = 2 ** 31 - 1;
  let count = 0;
  for (const start of neighbours.keys()) {
    const path = order[start] ? [] : [start];
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (!order[node]) {
        order[node] = lowest[node] = ++count;
        open.push(node);
      }
      const next = neighbours[node][nextEdge[node]];
      if (next !== undefined && !order[next]) path.push(next);
      else if (next !== undefined) {
        lowest[node] = Math.min(lowest[node], lowest[next]);
        nextEdge[node]++;
      } else {
        path.pop();
        if (lowest[node] !== order[node]) continue;
        const group = open.splice(open.lastIndexOf(node));
        for (const member of group) lowest[member] = CLOSED;
        groups.push(group);
      }
    }
  }
  return groups;
}

/** Stops early if an unstable system overflows. */
export function impulseResponse({ nodes, output }: FlowGraph, frames: number): number[] {
  const undelayed = nodes.map((edges) => edges.filter(({ delay }) => delay === 0).map(({ from }) => from));
  const order = connectedGroups(undelayed).flat();
  const lengths = nodes.map(() => 1);
  for (const { from, delay } of nodes.flat()) lengths[from] = Math.max(lengths[from], Math.min(delay + 1, frames));
  const histories = lengths.map((length) => new Float64Array(length));
  const response: number[] = [];
  for (let t = 0; t < frames; t++) {
    for (const node of order) {
      let value = node === INPUT && t === 0 ? 1 : 0;
      for (const { from, delay, gain } of nodes[node]) {
        if (delay <= t) value += gain * histories[from][(t - delay) % lengths[from]];
      }
      histories[node][t % lengths[node]] = value;
    }
    const sample = histories[output][t % lengths[output]];
    if (!(Math.abs(sample) < 1e100)) break;
    response.push(sample);
  }
  return response;
}
