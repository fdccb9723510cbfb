// Splits the determinant of a sparse matrix of polynomials into small ones. A cascade falls apart into its sections,
// so that their roots are found one section at a time, and repeated roots stay exact.
import { connectedGroups } from './flow-graph.ts';
import { addProduct, type Polynomial } from './polynomial.ts';

/** Each row holds its entries by column. */
export type SparseMatrix = Map<number, Polynomial>[];

/** The determinant is `gain * w^power` times those of the blocks. */
export interface Factored {
  gain: number;
  power: number;
  blocks: SparseMatrix[];
}

/** A different column for each row, with an entry there, or null if the matrix is singular by its pattern. */
function matchColumns(matrix: SparseMatrix): number[] | null {
  const columnOf = matrix.map((row, index) => (row.has(index) ? index : -1));
  const rowOf = [...columnOf];
  for (const start of matrix.keys()) {
    if (columnOf[start] >= 0) continue;
    const reachedFrom = new Map<number, number>();
    const rows = [start];
    let free = -1;
    for (let next = 0; next < rows.length && free < 0; next++) {
      for (const column of matrix[rows[next]].keys()) {
        if (reachedFrom.has(column)) continue;
        reachedFrom.set(column, rows[next]);
        if (rowOf[column] < 0) free = column;
        else rows.push(rowOf[column]);
      }
    }
    if (free < 0) return null;
    while (free >= 0) {
      const row = reachedFrom.get(free) ?? start;
      rowOf[free] = row;
      [columnOf[row], free] = [free, columnOf[row]];
    }
  }
  return columnOf;
}

function signOf(permutation: number[]): number {
  const seen = new Set<number>();
  let sign = 1;
  for (const start of permutation.keys()) {
    for (let at = start; !seen.has(at); at = permutation[at]) {
      seen.add(at);
      if (at !== start) sign = -sign;
    }
  }
  return sign;
}

function submatrix(matrix: SparseMatrix, rows: number[], columns: number[]): SparseMatrix {
  const placeOf = new Map(columns.map((column, place) => [column, place]));
  return rows.map((row) => {
    const entries = new Map<number, Polynomial>();
    for (const [column, entry] of matrix[row]) {
      const place = placeOf.get(column);
      if (place !== undefined && entry.size > 0) entries.set(place, entry);
    }
    return entries;
  });
}

/** Dividing by less than this share of a row's and a column's largest entries would cost accuracy. */
const SMALLEST_PIVOT = 1e-3;

/** Eliminates on each diagonal entry that is a single term, which divides exactly. Returns what is left. */
function condense(block: SparseMatrix, result: Factored): SparseMatrix {
  const rowsIn = block.map(() => new Set<number>());
  for (const [row, entries] of block.entries()) for (const column of entries.keys()) rowsIn[column].add(row);
  const left = new Set(block.keys());
  const fillOf = (pivot: number): number => (block[pivot].size - 1) * (rowsIn[pivot].size - 1);
  const largestIn = (entries: (Polynomial | undefined)[]): number =>
    entries
      .flatMap((entry) => [...(entry?.values() ?? [])])
      .reduce((most, value) => Math.max(most, Math.abs(value)), 0);

  // The cheapest go first. A node that sums many paths stays, or it would join each of them to all the others.
  for (let allowedFill = 1; allowedFill <= 2 * block.length; allowedFill *= 2) {
    for (const pivot of left) {
      const entry = block[pivot].get(pivot);
      if (entry?.size !== 1 || fillOf(pivot) > allowedFill) continue;
      const [[power, coefficient]] = entry;
      const column = [...rowsIn[pivot]].map((row) => block[row].get(pivot));
      const largest = Math.min(largestIn([...block[pivot].values()]), largestIn(column));
      if (Math.abs(coefficient) < SMALLEST_PIVOT * largest) continue;
      result.gain *= coefficient;
      result.power += power;
      left.delete(pivot);
      for (const other of block[pivot].keys()) rowsIn[other].delete(pivot);
      block[pivot].delete(pivot);
      for (const row of rowsIn[pivot]) {
        const multiplier: Polynomial = new Map();
        addProduct(multiplier, block[row].get(pivot) ?? new Map(), new Map([[-power, 1 / coefficient]]), -1);
        block[row].delete(pivot);
        for (const [other, addend] of block[pivot]) {
          const target = block[row].get(other) ?? new Map<number, number>();
          addProduct(target, multiplier, addend, 1);
          block[row].set(other, target);
          rowsIn[other].add(row);
        }
      }
    }
  }
  return submatrix(block, [...left], [...left]);
}

/** Uses up the matrix. A gain of 0 means that the determinant is 0. */
export function factorDeterminant(matrix: SparseMatrix): Factored {
  const result: Factored = { gain: 1, power: 0, blocks: [] };
  const pending = [submatrix(matrix, [...matrix.keys()], [...matrix.keys()])];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const columnOf = matchColumns(next);
    if (!columnOf) return { gain: 0, power: 0, blocks: [] };
    result.gain *= signOf(columnOf);
    const matched = submatrix(next, [...next.keys()], columnOf);
    for (const group of connectedGroups(matched.map((row) => [...row.keys()]))) {
      const block = condense(submatrix(matched, group, group), result);
      if (block.length === group.length) result.blocks.push(block);
      else if (block.length > 0) pending.push(block);
    }
  }
  return result;
}
