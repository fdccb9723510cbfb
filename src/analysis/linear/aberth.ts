// The Aberth-Ehrlich iteration: Newton's method on all the roots at once, each pushed away from the others.
import type { Complex } from '../results.ts';

export interface NewtonStep {
  /** p'(z) / p(z) */
  logDerivative: Complex;
  /** Whether p(z) is down to its rounding error. */
  isConverged: boolean;
}

/** Moves `roots[index]` for each index in `moving`. Returns those that had not settled when the sweeps ran out. */
export function refineRoots(
  roots: Complex[],
  moving: number[],
  stepAt: (root: Complex) => NewtonStep,
  maxSweeps: number,
): number[] {
  const res = Float64Array.from(roots, ({ re }) => re);
  const ims = Float64Array.from(roots, ({ im }) => im);
  const move = (index: number): boolean => {
    const { re, im } = roots[index];
    const { logDerivative, isConverged } = stepAt(roots[index]);
    let { re: pullRe, im: pullIm } = logDerivative;
    for (let other = 0; other < res.length; other++) {
      const dRe = re - res[other];
      const dIm = im - ims[other];
      const inverse = 1 / (dRe * dRe + dIm * dIm + 1e-300);
      pullRe -= dRe * inverse;
      pullIm += dIm * inverse;
    }
    const pull = pullRe * pullRe + pullIm * pullIm;
    if (!(pull > 0 && pull < Infinity)) return false;
    roots[index] = { re: re - pullRe / pull, im: im + pullIm / pull };
    res[index] = roots[index].re;
    ims[index] = roots[index].im;
    return !isConverged && pull * (re * re + im * im) < 1e26;
  };
  let unsettled = moving;
  for (let sweep = 0; sweep < maxSweeps && unsettled.length > 0; sweep++) unsettled = unsettled.filter(move);
  return unsettled;
}
