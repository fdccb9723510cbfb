import { fixed } from '../format.ts';
import { clamp, range } from '../numbers.ts';

export interface Axis {
  from: number;
  to: number;
  log?: boolean;
  unit?: string;
  /** In place of round numbers. */
  ticks?: Tick[];
}

export interface Tick {
  value: number;
  text: string;
}

export function shareOf({ from, to, log }: Axis, value: number): number {
  return log ? Math.log(Math.max(value, 1e-9) / from) / Math.log(to / from) : (value - from) / (to - from);
}

export function valueAlong({ from, to, log }: Axis, share: number): number {
  return log ? from * (to / from) ** share : from + (to - from) * share;
}

/** Narrows `view` by a factor about a share of its width, then slides it by another, staying inside `whole`. */
export function zoomed(whole: Axis, view: Axis, factor: number, about: number, slide = 0): Axis {
  const [from, to] = [shareOf(whole, view.from), shareOf(whole, view.to)];
  const width = clamp((to - from) / factor, 1e-4, 1);
  const start = clamp(from + (to - from) * about - width * (about - slide), 0, 1 - width);
  return { ...whole, from: valueAlong(whole, start), to: valueAlong(whole, start + width) };
}

function tickAt(value: number, step: number): Tick {
  const thousands = Math.abs(value) >= 1000 && step >= 100;
  const digits = (size: number): number => clamp(-Math.floor(Math.log10(size) + 1e-9), 0, 12);
  if (Math.abs(value) >= 1e6) return { value, text: value.toExponential(1) };
  if (thousands) return { value, text: `${fixed(value / 1000, digits(step / 1000))}k` };
  return { value, text: value === 0 ? '0' : fixed(value, digits(step)) };
}

/** Round values inside the axis, no more than about `most` of them. */
export function ticksOf(axis: Axis, most: number): Tick[] {
  const { from, to, log, ticks } = axis;
  const inside = ({ value }: Tick): boolean => Math.abs(shareOf(axis, value) - 0.5) <= 0.5 + 1e-9;
  if (ticks) return ticks.filter(inside).filter((_, index, all) => index % Math.ceil(all.length / most) === 0);
  if (log && to / from > 8) {
    const decades = Math.log10(to / from);
    const digits = decades * 3 <= most ? [1, 2, 5] : [1];
    const powers = range(Math.ceil(decades) + 1, Math.floor(Math.log10(from))).map((exponent) => 10 ** exponent);
    return powers.flatMap((power) => digits.map((digit) => tickAt(digit * power, power))).filter(inside);
  }
  const rough = (to - from) / Math.max(2, most);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((digit) => digit * power >= rough) ?? 10);
  return range(Math.ceil(most) + 3, Math.floor(from / step))
    .map((index) => tickAt(index * step, step))
    .filter(inside);
}

/** An axis that holds every value with a little room, and is at least `leastSpan` long. */
export function fitted(values: Iterable<number>, leastSpan: number, unit?: string): Axis {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (low > high) [low, high] = [0, 0];
  const half = 0.55 * Math.max(high - low, leastSpan);
  return { from: (low + high) / 2 - half, to: (low + high) / 2 + half, unit };
}
