// Sparse polynomials in the unit delay w = 1/z. A delay line is one term, however long it is.

/** Coefficients by power, none of them 0. Powers may be negative. */
export type Polynomial = Map<number, number>;

/** A sum this small beside its parts is the rounding error of terms that cancel. */
const CANCELLED = 2e-14;

export function addTerm(target: Polynomial, power: number, coefficient: number): void {
  const total = (target.get(power) ?? 0) + coefficient;
  if (Math.abs(total) <= CANCELLED * Math.abs(coefficient)) target.delete(power);
  else target.set(power, total);
}

/** `target += scale * a * b` */
export function addProduct(target: Polynomial, a: Polynomial, b: Polynomial, scale: number): void {
  for (const [aPower, aCoefficient] of a) {
    for (const [bPower, bCoefficient] of b) addTerm(target, aPower + bPower, scale * aCoefficient * bCoefficient);
  }
}

export function powerRange(polynomial: Polynomial): { lowest: number; highest: number } {
  let [lowest, highest] = [Infinity, -Infinity];
  for (const power of polynomial.keys()) [lowest, highest] = [Math.min(lowest, power), Math.max(highest, power)];
  return { lowest, highest };
}

/** The number of its roots away from 0. */
export function degreeOf(polynomial: Polynomial): number {
  const { lowest, highest } = powerRange(polynomial);
  return Math.max(0, highest - lowest);
}

/** The coefficients from the lowest power of w up, which is from the highest power of z down. */
export interface Coefficients {
  values: Float64Array;
  /** The step in power from one to the next: a comb of any length is only two. */
  stride: number;
}

export function coefficientsOf(polynomial: Polynomial): Coefficients {
  const { lowest, highest } = powerRange(polynomial);
  const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));
  const stride = [...polynomial.keys()].reduce((step, power) => gcd(power - lowest, step), 0) || 1;
  const values = new Float64Array((highest - lowest) / stride + 1);
  for (const [power, coefficient] of polynomial) values[(power - lowest) / stride] = coefficient;
  return { values, stride };
}

/** Whether every root lies inside a circle, by the Schur-Cohn test, which finds none of them. */
export function hasRootsWithin({ values, stride }: Coefficients, radius: number): boolean {
  const scaled = values.map((value, index) => value / values[0] / radius ** (index * stride));
  for (let degree = scaled.length - 1; degree > 0; degree--) {
    const reflection = scaled[degree] / scaled[0];
    if (!(Math.abs(reflection) < 1)) return false;
    if (Math.abs(reflection) < 1e-30) continue;
    for (let low = 0, high = degree; low <= high; low++, high--) {
      const [a, b] = [scaled[low], scaled[high]];
      scaled[low] = a - reflection * b;
      scaled[high] = b - reflection * a;
    }
  }
  return true;
}
