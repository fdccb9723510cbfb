// The determinant of a matrix of polynomials: its value at a point, and its coefficients.
import FFT from 'fft.js';
import { AnalysisError, type Complex } from '../results.ts';
import { powerOfTwoAbove } from '../spectrum.ts';
import type { SparseMatrix } from './factor.ts';
import { addProduct, type Polynomial, powerRange } from './polynomial.ts';

export interface DeterminantValue {
  /** Its natural logarithm, in which a product of many neither overflows nor underflows. */
  logSize: number;
  angle: number;
  /** w D'(w) / D(w). On the unit circle its real part is the group delay. */
  slope: Complex;
}

/**
 * Returns the determinant as a function of z = exp(logRadius + i angle). The elimination is complex and carries the
 * derivative along, which no matrix library for JavaScript offers: each entry is a value and its w d/dw.
 */
export function determinantAt(matrix: SparseMatrix): (logRadius: number, angle: number) => DeterminantValue {
  const size = matrix.length;
  const terms = matrix.flatMap((entries, row) =>
    [...entries].map(([column, entry]) => ({
      row,
      at: 4 * column,
      entry: [...entry].sort(([a], [b]) => a - b).flat(),
    })),
  );
  const rows = matrix.map(() => new Float64Array(4 * size));
  return (logRadius, zAngle) => {
    for (const row of rows) row.fill(0);
    const [wRe, wIm] = [Math.exp(-logRadius) * Math.cos(zAngle), -Math.exp(-logRadius) * Math.sin(zAngle)];
    for (const { row, at, entry } of terms) {
      const cells = rows[row];
      let [re, im] = [0, 0];
      for (let term = 0; term < entry.length; term += 2) {
        const power = entry[term];
        const isNext = term > 0 && power === entry[term - 2] + 1;
        const nextRe = isNext ? re * wRe - im * wIm : Math.exp(-logRadius * power) * Math.cos(zAngle * power);
        im = isNext ? re * wIm + im * wRe : -Math.exp(-logRadius * power) * Math.sin(zAngle * power);
        re = nextRe;
        cells[at] += entry[term + 1] * re;
        cells[at + 1] += entry[term + 1] * im;
        cells[at + 2] += entry[term + 1] * re * power;
        cells[at + 3] += entry[term + 1] * im * power;
      }
    }
    return eliminate(rows);
  };
}

function eliminate(rows: Float64Array[]): DeterminantValue {
  const value = { logSize: 0, angle: 0, slope: { re: 0, im: 0 } };
  for (let step = 0, at = 0; step < rows.length; step++, at += 4) {
    let [best, bestSize] = [step, 0];
    for (let row = step; row < rows.length; row++) {
      const size = Math.abs(rows[row][at]) + Math.abs(rows[row][at + 1]);
      if (size > bestSize) [best, bestSize] = [row, size];
    }
    const pivot = rows[best];
    rows[best] = rows[step];
    rows[step] = pivot;
    const size = Math.hypot(pivot[at], pivot[at + 1]);
    const [inverseRe, inverseIm] = [pivot[at] / size / size, -pivot[at + 1] / size / size];
    const slopeRe = pivot[at + 2] * inverseRe - pivot[at + 3] * inverseIm;
    const slopeIm = pivot[at + 2] * inverseIm + pivot[at + 3] * inverseRe;
    value.logSize += Math.log(size);
    value.angle += Math.atan2(pivot[at + 1], pivot[at]) + (best === step ? 0 : Math.PI);
    value.slope.re += slopeRe;
    value.slope.im += slopeIm;
    if (size === 0) break;
    for (let below = step + 1; below < rows.length; below++) {
      const row = rows[below];
      if (row[at] === 0 && row[at + 1] === 0 && row[at + 2] === 0 && row[at + 3] === 0) continue;
      const re = row[at] * inverseRe - row[at + 1] * inverseIm;
      const im = row[at] * inverseIm + row[at + 1] * inverseRe;
      const dRe = row[at + 2] * inverseRe - row[at + 3] * inverseIm - (re * slopeRe - im * slopeIm);
      const dIm = row[at + 2] * inverseIm + row[at + 3] * inverseRe - (re * slopeIm + im * slopeRe);
      for (let cell = at + 4; cell < row.length; cell += 4) {
        row[cell] -= re * pivot[cell] - im * pivot[cell + 1];
        row[cell + 1] -= re * pivot[cell + 1] + im * pivot[cell];
        row[cell + 2] -= re * pivot[cell + 2] - im * pivot[cell + 3] + dRe * pivot[cell] - dIm * pivot[cell + 1];
        row[cell + 3] -= re * pivot[cell + 3] + im * pivot[cell + 2] + dRe * pivot[cell + 1] + dIm * pivot[cell];
      }
    }
  }
  return value;
}

/** In products of two terms. */
const MINORS_WORK = 4e6;
const INTERPOLATION_WORK = 1e9;

/** Expands by minors, a row at a time, which keeps even the tiniest coefficient. Null if that is too much work. */
function expandByMinors(matrix: SparseMatrix): Polynomial | null {
  const order = [...matrix.keys()].sort((a, b) => matrix[a].size - matrix[b].size);
  const placeOf = new Map(order.map((index, place) => [index, place]));
  const rows = order.map((index) =>
    [...matrix[index]].map(([column, entry]) => ({ bit: 1n << BigInt(placeOf.get(column) ?? 0), entry })),
  );
  const columnsAfter = rows.map((_, place) =>
    rows
      .slice(place + 1)
      .flat()
      .reduce((bits, { bit }) => bits | bit, 0n),
  );
  const all = (1n << BigInt(rows.length)) - 1n;
  let minors = new Map<bigint, Polynomial>([[0n, new Map([[0, 1]])]]);
  let work = 0;
  for (const [place, row] of rows.entries()) {
    const next = new Map<bigint, Polynomial>();
    for (const [used, minor] of minors) {
      for (const { bit, entry } of row) {
        if (used & bit || (used | bit | columnsAfter[place]) !== all) continue;
        work += 20 + minor.size * entry.size;
        if (work > MINORS_WORK) return null;
        const inversions = (used / bit).toString(2).replaceAll('0', '').length;
        const target = next.get(used | bit) ?? new Map<number, number>();
        addProduct(target, minor, entry, inversions % 2 ? -1 : 1);
        next.set(used | bit, target);
      }
    }
    minors = next;
  }
  return minors.get(all) ?? new Map();
}

/** Samples the determinant round the unit circle, and transforms that back. */
function interpolate(matrix: SparseMatrix): Polynomial {
  const ranges = matrix.map((row) => [...row.values()].map(powerRange));
  const lowest = ranges.reduce((total, row) => total + Math.min(...row.map((range) => range.lowest)), 0);
  const highest = ranges.reduce((total, row) => total + Math.max(...row.map((range) => range.highest)), 0);
  const size = powerOfTwoAbove(highest - lowest + 1);
  const terms = matrix.flatMap((row) => [...row.values()]).reduce((count, entry) => count + entry.size, 0);
  if (size * (3 * terms + matrix.length ** 3) > INTERPOLATION_WORK) {
    throw new AnalysisError(
      'the script is linear, but its network of delays is too large to solve: its waveform and spectrum show its impulse response',
    );
  }
  const valueAt = determinantAt(matrix);
  const [samples, coefficients] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  let energy = 0;
  for (let bin = 0; bin <= size / 2; bin++) {
    const { logSize, angle } = valueAt(0, (2 * Math.PI * bin) / size);
    const [re, im] = [Math.exp(logSize) * Math.cos(angle), Math.exp(logSize) * Math.sin(angle)];
    samples.set([re, -im], 2 * ((size - bin) % size));
    samples.set([re, im], 2 * bin);
    energy += (2 * (re * re + im * im)) / size;
  }
  new FFT(size).inverseTransform(coefficients, samples);
  const polynomial: Polynomial = new Map();
  for (let power = lowest; power <= highest; power++) {
    const coefficient = coefficients[2 * (((power % size) + size) % size)];
    if (Math.abs(coefficient) > 1e-13 * Math.sqrt(energy)) polynomial.set(power, coefficient);
  }
  return polynomial;
}

export function expandDeterminant(matrix: SparseMatrix): Polynomial {
  return expandByMinors(matrix) ?? interpolate(matrix);
}
