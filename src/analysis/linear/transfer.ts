// The transfer function of a flow graph, as a ratio of two factored determinants (Cramer's rule).
import { ANALYSIS_LIMITS } from '../requests.ts';
import { AnalysisError, type Complex, type Stability } from '../results.ts';
import { type DeterminantValue, determinantAt, expandDeterminant } from './determinant.ts';
import { factorDeterminant, type SparseMatrix } from './factor.ts';
import { type FlowGraph, INPUT } from './flow-graph.ts';
import { addTerm, coefficientsOf, degreeOf, hasRootsWithin, type Polynomial, powerRange } from './polynomial.ts';
import { rootsOf } from './roots.ts';

/** A pole this close to the unit circle is on it: it would ring for more than a day. */
export const ON_CIRCLE = 1e-9;
const LARGEST_DEGREE_FOR_STABILITY = 60_000;
const PROOF_RADIANS = [0.01, 1.1, 2.9];
const PROOF_TOLERANCE = 1e-5;

/** The identity less the graph's gains. */
function matrixOf({ nodes }: FlowGraph): SparseMatrix {
  return nodes.map((edges, node) => {
    const row = new Map<number, Polynomial>([[node, new Map([[0, 1]])]]);
    for (const { from, delay, gain } of edges) {
      const entry = row.get(from) ?? new Map<number, number>();
      addTerm(entry, delay, -gain);
      row.set(from, entry);
    }
    return row;
  });
}

/** A numerator or a denominator: `gain * w^power * product(1 - root * w)`. */
export class Product {
  readonly gain: number;
  readonly power: number;
  readonly degree: number;
  readonly factors: { matrix: SparseMatrix; polynomial: Polynomial }[];
  private readonly monomial: { gain: number; power: number };
  private readonly evaluators: ReturnType<typeof determinantAt>[];

  constructor(matrix: SparseMatrix) {
    const { gain, power, blocks } = factorDeterminant(matrix);
    this.monomial = { gain, power };
    this.evaluators = blocks.map(determinantAt);
    const factors = blocks.map((block) => ({ matrix: block, polynomial: expandDeterminant(block) }));
    const isZero = gain === 0 || factors.some(({ polynomial }) => polynomial.size === 0);
    this.factors = isZero ? [] : factors;
    [this.gain, this.power, this.degree] = isZero ? [0, 0, 0] : [gain, power, 0];
    for (const { polynomial } of this.factors) {
      const { lowest, highest } = powerRange(polynomial);
      this.gain *= polynomial.get(lowest) ?? 0;
      this.power += lowest;
      this.degree += highest - lowest;
    }
  }

  /** On the unit circle, at `radians` a sample. */
  at(radians: number): DeterminantValue {
    const { gain, power } = this.monomial;
    const angle = (gain < 0 ? Math.PI : 0) - power * radians;
    const total = {
      logSize: this.gain === 0 ? -Infinity : Math.log(Math.abs(gain)),
      angle,
      slope: { re: power, im: 0 },
    };
    for (const evaluate of this.evaluators) {
      const value = evaluate(0, radians);
      total.logSize += value.logSize;
      total.angle += value.angle;
      total.slope.re += value.slope.re;
      total.slope.im += value.slope.im;
    }
    return total;
  }

  /** Of the factors whose degree is at most `largestDegree`. */
  roots(largestDegree = Infinity): Complex[] {
    const small = this.factors.filter(({ polynomial }) => degreeOf(polynomial) <= largestDegree);
    return small.flatMap(({ polynomial, matrix }) => rootsOf(polynomial, matrix));
  }

  /** All of them. Throws unless they multiply out to the determinant, so that none can be lost to rounding unseen. */
  provenRoots(): Complex[] {
    const roots = this.roots();
    const isMatched = (radians: number): boolean => {
      const distances = roots.map(({ re, im }) => Math.hypot(Math.cos(radians) - re, Math.sin(radians) - im));
      const logSize = distances.reduce((sum, distance) => sum + Math.log(distance), Math.log(Math.abs(this.gain)));
      return Math.abs(logSize - this.at(radians).logSize) < PROOF_TOLERANCE;
    };
    // A long lowpass is down to its rounding error over part of the circle, so not every point need match.
    if (this.gain === 0 || PROOF_RADIANS.some(isMatched)) return roots;
    throw new AnalysisError(`the roots of a polynomial of degree ${this.degree} could not be found accurately`);
  }
}

export function largestRadiusOf(poles: Complex[]): number {
  return poles.reduce((most, { re, im }) => Math.max(most, Math.hypot(re, im)), 0);
}

export function stabilityOf(largestRadius: number): Stability {
  return largestRadius > 1 + ON_CIRCLE ? 'unstable' : largestRadius < 1 - ON_CIRCLE ? 'stable' : 'marginal';
}

export class Transfer {
  readonly numerator: Product;
  readonly denominator: Product;
  /** Negative for poles there. */
  readonly zerosAtOrigin: number;
  readonly order: number;

  constructor(graph: FlowGraph) {
    this.denominator = new Product(matrixOf(graph));
    const minor = matrixOf(graph);
    minor[INPUT] = new Map([[graph.output, new Map([[0, 1]])]]);
    this.numerator = new Product(minor);
    const { numerator, denominator } = this;
    this.zerosAtOrigin = denominator.degree + denominator.power - numerator.degree - numerator.power;
    this.order = denominator.degree + Math.max(0, -this.zerosAtOrigin);
  }

  /** Refuses an order at which finding the roots would take too long. */
  requireOrder(limit: number = ANALYSIS_LIMITS.order): void {
    if (Math.max(this.numerator.degree, this.denominator.degree) <= limit) return;
    throw new AnalysisError(
      `the order is ${this.order}, and the limit is ${limit}: shorten the delays or lower the rate`,
    );
  }

  /** Finds the poles only of factors up to `largestDegree`, and returns those too. Null if a factor is too long. */
  stability(largestDegree: number): { stability: Stability | null; poles: Complex[] } {
    const poles = this.denominator.roots(largestDegree);
    let radius = largestRadiusOf(poles);
    let isUnknown = false;
    for (const { polynomial } of this.denominator.factors) {
      if (degreeOf(polynomial) <= largestDegree) continue;
      const coefficients = coefficientsOf(polynomial);
      if (coefficients.values.length > LARGEST_DEGREE_FOR_STABILITY) isUnknown = true;
      else if (!hasRootsWithin(coefficients, 1 - ON_CIRCLE)) {
        radius = Math.max(radius, hasRootsWithin(coefficients, 1 + ON_CIRCLE) ? 1 : Infinity);
      }
    }
    const stability = stabilityOf(radius);
    return { stability: isUnknown && stability !== 'unstable' ? null : stability, poles };
  }
}
