import { range } from '../numbers.ts';
import { type Axis, shareOf, valueAlong } from './axis.ts';

/**
 * A spectrum's level at each of `columns` equal steps along a frequency axis. Where bins crowd, a column takes the
 * loudest, so that no partial is lost between pixels; where they are sparse, it takes the line between them.
 */
export function levelsAlong(db: ArrayLike<number>, binHz: number, axis: Axis, columns: number): number[] {
  const binAt = (column: number): number => Math.min(valueAlong(axis, column / columns) / binHz, db.length - 1);
  return range(columns).map((column) => {
    const middle = binAt(column + 0.5);
    const below = Math.floor(middle);
    let level = db[below] + (middle - below) * (db[Math.ceil(middle)] - db[below]);
    for (let bin = Math.ceil(binAt(column)), end = binAt(column + 1); bin < end; bin++)
      level = Math.max(level, db[bin]);
    return level;
  });
}

/** The index of the value that is closest along the axis. */
export function nearestIndex(axis: Axis, values: number[], value: number): number {
  const distance = (index: number): number => Math.abs(shareOf(axis, values[index]) - shareOf(axis, value));
  return values.reduce((best, _, index) => (distance(index) < distance(best) ? index : best), 0);
}
