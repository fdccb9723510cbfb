// The roots in z of one factor of a transfer function.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { AnalysisError, type Complex } from '../results.ts';
import { type NewtonStep, refineRoots } from './aberth.ts';
import { determinantAt } from './determinant.ts';
import type { SparseMatrix } from './factor.ts';
import { coefficientsOf, type Polynomial, powerRange } from './polynomial.ts';

/** Up to here eigenvalues give the first guess. Their cost is cubic, and that of the iteration quadratic. */
const LARGEST_COMPANION = 24;
const MAX_SWEEPS = 400;

const polar = (radius: number, angle: number): Complex => ({
  re: radius * Math.cos(angle),
  im: radius * Math.sin(angle),
});
const sizeOf = ({ re, im }: Complex): number => Math.hypot(re, im);

function eigenvalues(coefficients: Float64Array): Complex[] {
  const degree = coefficients.length - 1;
  const companion = Matrix.zeros(degree, degree);
  for (let column = 0; column < degree; column++) {
    companion.set(0, column, -coefficients[column + 1] / coefficients[0]);
    if (column > 0) companion.set(column, column - 1, 1);
  }
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(companion);
  return realEigenvalues.map((re, index) => ({ re, im: imaginaryEigenvalues[index] }));
}

/** Bini's starting points: each edge of the upper hull of the coefficients' logarithms gives a circle of roots. */
function circles(coefficients: Float64Array): Complex[] {
  const heights = coefficients.map((value) => Math.log(Math.abs(value)));
  const slope = (from: number, to: number): number => (heights[to] - heights[from]) / (to - from);
  const hull: number[] = [];
  for (const [index, value] of coefficients.entries()) {
    if (value === 0) continue;
    // Edges of nearly one slope are joined: two circles of nearly one radius would bunch their points.
    while (hull.length > 1) {
      const [before, last] = hull.slice(-2);
      if (slope(before, last) > slope(last, index) + 1 / Math.min(last - before, index - last)) break;
      hull.pop();
    }
    hull.push(index);
  }
  return hull.slice(1).flatMap((to, edge) => {
    const count = to - hull[edge];
    const radius = Math.exp(slope(hull[edge], to));
    return Array.from({ length: count }, (_, k) => polar(radius, (2 * Math.PI * (k + 0.27)) / count + edge));
  });
}

/** Horner's rule, in z inside the unit circle and in 1/z outside, so that no power overflows. */
function newtonStep(coefficients: Float64Array, z: Complex): NewtonStep & { uncertainty: number } {
  const degree = coefficients.length - 1;
  const squared = z.re * z.re + z.im * z.im;
  const isOutside = squared > 1;
  const [xRe, xIm] = isOutside ? [z.re / squared, -z.im / squared] : [z.re, z.im];
  const radius = Math.hypot(xRe, xIm);
  let [re, im, dRe, dIm, bound] = [0, 0, 0, 0, 0];
  for (let step = 0; step <= degree; step++) {
    const coefficient = coefficients[isOutside ? degree - step : step];
    const nextDRe = dRe * xRe - dIm * xIm + re;
    dIm = dRe * xIm + dIm * xRe + im;
    dRe = nextDRe;
    const nextRe = re * xRe - im * xIm + coefficient;
    im = re * xIm + im * xRe;
    re = nextRe;
    bound = bound * radius + Math.abs(re) + Math.abs(im);
  }
  const size = Math.hypot(re, im);
  const error = 2 * Number.EPSILON * bound;
  const ratio = {
    re: (dRe * (re / size) + dIm * (im / size)) / size,
    im: (dIm * (re / size) - dRe * (im / size)) / size,
  };
  const [restRe, restIm] = [degree - (xRe * ratio.re - xIm * ratio.im), -(xRe * ratio.im + xIm * ratio.re)];
  return {
    logDerivative: isOutside ? { re: xRe * restRe - xIm * restIm, im: xRe * restIm + xIm * restRe } : ratio,
    isConverged: size <= error,
    uncertainty: error / Math.hypot(dRe, dIm) / radius,
  };
}

/** Coefficients lose roots that crowd together, as those of a bank of resonators do. The matrix still holds them. */
function polishOnMatrix(roots: Complex[], doubtful: number[], matrix: SparseMatrix, highestPower: number): void {
  const valueAt = determinantAt(matrix);
  for (const index of doubtful) {
    const { re, im } = roots[index];
    // A nudge, since the iteration cannot leave the real axis or break a symmetry by itself.
    roots[index] = { re: re - 1e-7 * im, im: im + 1e-7 * re };
  }
  const stepAt = ({ re, im }: Complex): NewtonStep => {
    const squared = re * re + im * im;
    const { slope } = valueAt(Math.log(squared) / 2, Math.atan2(im, re));
    const [restRe, restIm] = [highestPower - slope.re, -slope.im];
    const logDerivative = { re: (restRe * re + restIm * im) / squared, im: (restIm * re - restRe * im) / squared };
    return { logDerivative, isConverged: Math.hypot(restRe, restIm) > 1e11 };
  };
  refineRoots(roots, doubtful, stepAt, MAX_SWEEPS);
}

/** Rounding scatters a repeated root into a ring, whose centre is a simple root of a derivative. */
function joinRepeated(roots: Complex[], doubtful: number[], coefficients: Float64Array): void {
  const free = new Set(doubtful);
  const distance = (a: number, b: number): number => Math.hypot(roots[a].re - roots[b].re, roots[a].im - roots[b].im);
  const derivative = (of: Float64Array): Float64Array => of.slice(0, -1).map((value, k) => value * (of.length - 1 - k));
  for (const first of free) {
    const nearest = [...free].sort((a, b) => distance(first, a) - distance(first, b)).slice(0, 32);
    const derivatives = [coefficients];
    while (derivatives.length < nearest.length) derivatives.push(derivative(derivatives[derivatives.length - 1]));
    for (let count = nearest.length; count > 1; count--) {
      const ring = nearest.slice(0, count);
      const mean = (part: 're' | 'im'): number => ring.reduce((total, index) => total + roots[index][part], 0) / count;
      const centre = [{ re: mean('re'), im: mean('im') }];
      refineRoots(centre, [0], (z) => newtonStep(derivatives[count - 1], z), 20);
      const isNear =
        Math.hypot(centre[0].re - mean('re'), centre[0].im - mean('im')) <= distance(first, ring[count - 1]);
      if (!isNear || !derivatives.slice(0, count - 1).every((each) => newtonStep(each, centre[0]).isConverged))
        continue;
      for (const index of ring) {
        roots[index] = centre[0];
        free.delete(index);
      }
      break;
    }
  }
}

/** `polynomial` is the determinant of `matrix`. Roots at the origin are left out. */
export function rootsOf(polynomial: Polynomial, matrix: SparseMatrix): Complex[] {
  const { values, stride } = coefficientsOf(polynomial);
  const degree = values.length - 1;
  if (degree === 0) return [];
  const isSmall = degree <= LARGEST_COMPANION;
  const bases = isSmall ? eigenvalues(values) : circles(values);
  const stepAt = (z: Complex): ReturnType<typeof newtonStep> => newtonStep(values, z);
  const rough = [...bases.keys()].filter((index) => !stepAt(bases[index]).isConverged);
  for (const index of isSmall ? rough : []) bases[index].im += 1e-9 * (sizeOf(bases[index]) + 1e-9 * index);
  if (refineRoots(bases, rough, stepAt, MAX_SWEEPS).length > 0) {
    throw new AnalysisError(`the roots of a polynomial of degree ${degree} could not be found accurately`);
  }
  const doubtful = [...bases.keys()].filter((index) => !(stepAt(bases[index]).uncertainty < 1e-11));
  if (matrix.length === 1 && doubtful.length <= 200) joinRepeated(bases, doubtful, values);

  const spread = (base: Complex): Complex[] =>
    Array.from({ length: stride }, (_, k) =>
      polar(sizeOf(base) ** (1 / stride), (Math.atan2(base.im, base.re) + 2 * Math.PI * k) / stride),
    );
  const roots = stride === 1 ? bases : bases.flatMap(spread);
  if (matrix.length > 1 && doubtful.length > 0) {
    const spreadDoubtful = doubtful.flatMap((index) => Array.from({ length: stride }, (_, k) => index * stride + k));
    polishOnMatrix(roots, spreadDoubtful, matrix, powerRange(polynomial).highest);
  }
  return roots.map(({ re, im }) => ({ re, im: Math.abs(im) < 1e-11 * Math.abs(re) ? 0 : im }));
}
