// The paths of the poles as one parameter sweeps.
import { ANALYSIS_LIMITS } from '../requests.ts';
import type { Complex, LocusResult } from '../results.ts';
import type { LinearModel } from '../trace/linearize.ts';
import { largestRadiusOf, stabilityOf, Transfer } from './transfer.ts';

export interface Sweep {
  param: string;
  /** The parameter at a share, from 0 to 1, of the way along. */
  valueAt(share: number): number;
  steps?: number;
  /** Whether there are values between the steps. */
  isContinuous: boolean;
}

/** Where each branch is, or null where it does not exist. */
type Tips = (Complex | null)[];

const MAX_HALVINGS = 5;
const CANDIDATES = 4;
const squaredDistance = (a: Complex, b: Complex): number => (a.re - b.re) ** 2 + (a.im - b.im) ** 2;

/** The closest few of `poles` to a point, nearest first. */
function nearestTo(point: Complex, poles: Complex[], among: Iterable<number>): { pole: number; distance: number }[] {
  const nearest: { pole: number; distance: number }[] = [];
  for (const pole of among) {
    const distance = squaredDistance(point, poles[pole]);
    if (nearest.length === CANDIDATES && distance >= nearest[CANDIDATES - 1].distance) continue;
    nearest.push({ pole, distance });
    nearest.sort((a, b) => a.distance - b.distance).splice(CANDIDATES);
  }
  return nearest;
}

/** Hands the poles to the branches, the closest pairs first. It is unclear if some branch had a close second choice. */
function follow(tips: Tips, poles: Complex[]): { next: Tips; isClear: boolean } {
  const next: Tips = tips.map(() => null);
  const free = new Set(poles.keys());
  let isClear = true;
  for (let isFirstRound = true; ; isFirstRound = false) {
    const pairs = tips.flatMap((tip, branch) => {
      const nearest = tip && !next[branch] ? nearestTo(tip, poles, free) : [];
      const rival = nearest.find(({ pole }) => squaredDistance(poles[pole], poles[nearest[0].pole]) > 1e-18);
      if (isFirstRound && rival && rival.distance < 4 * nearest[0].distance) isClear = false;
      return nearest.map((candidate) => ({ ...candidate, branch }));
    });
    if (pairs.length === 0) break;
    for (const { branch, pole } of pairs.sort((a, b) => a.distance - b.distance)) {
      if (!next[branch] && free.delete(pole)) next[branch] = poles[pole];
    }
  }
  for (const pole of free) {
    const vacant = next.findIndex((tip, branch) => !tip && !tips[branch]);
    next[vacant < 0 ? next.length : vacant] = poles[pole];
  }
  return { next, isClear };
}

export function locusOf(modelAt: (value: number) => LinearModel, rate: number, sweep: Sweep): LocusResult {
  let [order, input] = [0, ''];
  const polesAt = (share: number): Complex[] => {
    const model = modelAt(sweep.valueAt(share));
    const transfer = new Transfer(model.graph);
    transfer.requireOrder(ANALYSIS_LIMITS.locusOrder);
    order = Math.max(order, transfer.order);
    input ||= model.input;
    return transfer.denominator.provenRoots();
  };
  const [first, last] = [polesAt(0), polesAt(1)];
  const steps = sweep.steps ?? (order > 300 ? 31 : 101);
  let spareSolves = sweep.isContinuous ? Math.min(300, 2e7 / (order + 1) ** 2) : 0;

  // A step is halved until it is plain which pole went where.
  const advance = (tips: Tips, from: number, to: number, poles: Complex[], halvings: number): Tips => {
    const { next, isClear } = follow(tips, poles);
    if (isClear || halvings === MAX_HALVINGS || spareSolves-- < 1) return next;
    const middle = (from + to) / 2;
    return advance(advance(tips, from, middle, polesAt(middle), halvings + 1), middle, to, poles, halvings + 1);
  };

  const history: Tips[] = [first.toSorted((a, b) => Math.atan2(a.im, a.re) - Math.atan2(b.im, b.re))];
  for (let step = 1; step < steps; step++) {
    const [from, to] = [(step - 1) / (steps - 1), step / (steps - 1)];
    history.push(advance(history[step - 1], from, to, to === 1 ? last : polesAt(to), 0));
  }
  const largestRadius = history.map((tips) => largestRadiusOf(tips.filter((tip) => tip !== null)));
  const branches = history[steps - 1].map((_, branch) => history.map((tips) => tips[branch] ?? null));
  return {
    kind: 'locus',
    rate,
    input,
    order,
    param: sweep.param,
    values: history.map((_, step) => sweep.valueAt(step / (steps - 1))),
    stability: largestRadius.map(stabilityOf),
    largestRadius,
    branches: branches.filter((branch) => branch.some(Boolean)),
  };
}
