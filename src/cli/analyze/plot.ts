// A panel with two axes.
import { brief } from './summary.ts';
import { type Attributes, COLORS, element, MARGIN, type Point, path, text, translucent, WIDTH } from './svg.ts';

export interface Axis {
  from: number;
  to: number;
  isLog?: boolean;
  label?: string;
  /** A tick with no text is a grid line alone. */
  ticks: { value: number; text: string }[];
}

export interface Box {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A panel across the page. */
export function row(y: number, height: number): Box {
  return { x: MARGIN.left, y, width: WIDTH - MARGIN.left - MARGIN.right, height };
}

export function extent(values: Iterable<number>): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return [low, high];
}

/** With about `count` ticks on round numbers. */
export function linearAxis(from: number, to: number, count: number, label?: string): Axis {
  const rough = (to - from) / count;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= 0.8 * rough) ?? 10);
  const first = Math.ceil(from / step - 1e-9);
  const ticks = Array.from({ length: Math.floor(to / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
  const named = (value: number): string =>
    (Math.abs(value) >= 1e7 ? value.toExponential(1) : brief(value, 9)).replace('-', '−');
  return { from, to, label, ticks: ticks.map((value) => ({ value, text: named(value) })) };
}

export function logAxis(from: number, to: number, label?: string): Axis {
  const ticks: Axis['ticks'] = [];
  const named = to / from > 3e4 ? [1] : [1, 2, 5];
  for (let decade = 10 ** Math.floor(Math.log10(from)); decade <= to; decade *= 10) {
    for (let multiple = 1; multiple < 10; multiple++) {
      const value = multiple * decade;
      const name = value >= 1000 ? `${brief(value / 1000)}k` : brief(value);
      if (value >= from && value <= to) ticks.push({ value, text: named.includes(multiple) ? name : '' });
    }
  }
  return { from, to, isLog: true, label, ticks };
}

function shareOf({ from, to, isLog }: Axis, value: number): number {
  const share = isLog ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);
  // Far outside is as good as just outside, and keeps the numbers in the file small.
  return Math.max(-20, Math.min(21, share));
}

export class Plot {
  readonly box: Box;
  private readonly xAxis: Axis;
  private readonly yAxis: Axis;

  constructor(box: Box, xAxis: Axis, yAxis: Axis) {
    this.box = box;
    this.xAxis = xAxis;
    this.yAxis = yAxis;
  }

  at(x: number, y: number): Point {
    const { box } = this;
    return [box.x + box.width * shareOf(this.xAxis, x), box.y + box.height * (1 - shareOf(this.yAxis, y))];
  }

  /** The points of a curve, thinned to the extremes of each half pixel, so that no peak is lost. */
  curve(ys: ArrayLike<number>, xOf: (index: number) => number): Point[] {
    const groups = new Map<number, Point[]>();
    for (let index = 0; index < ys.length; index++) {
      const point = this.at(xOf(index), ys[index]);
      const column = Math.round(2 * point[0]);
      const group = groups.get(column) ?? [];
      group.push(point);
      groups.set(column, group);
    }
    return [...groups.values()].flatMap((group) => {
      const heights = group.map(([, y]) => y);
      const kept = [0, ...extent(heights).map((y) => heights.indexOf(y)), group.length - 1];
      return [...new Set(kept)].sort((a, b) => a - b).map((index) => group[index]);
    });
  }

  /** The area between a curve and the foot of the panel. */
  wash(points: Point[], color: string): string {
    if (points.length === 0) return '';
    const foot = this.box.y + this.box.height;
    return path([[[points[0][0], foot], ...points, [points[points.length - 1][0], foot]]], {
      fill: color,
      ...translucent(0.13),
    });
  }

  level(y: number, attributes: Attributes = {}): string {
    return path([[this.at(this.xAxis.from, y), this.at(this.xAxis.to, y)]], { stroke: COLORS.axis, ...attributes });
  }

  /** The panel with its grid and labels, and `marks` clipped to it. */
  draw(title: string, marks: string[], legend: Record<string, string> = {}): string {
    const { box, xAxis, yAxis } = this;
    const [right, foot] = [box.x + box.width, box.y + box.height];
    const xs = xAxis.ticks.map((tick) => ({ ...tick, x: this.at(tick.value, yAxis.from)[0] }));
    const ys = yAxis.ticks.map((tick) => ({ ...tick, y: this.at(xAxis.from, tick.value)[1] }));
    const grid = [
      ...xs.map(({ x }): Point[] => [
        [x, box.y],
        [x, foot],
      ]),
      ...ys.map(({ y }): Point[] => [
        [box.x, y],
        [right, y],
      ]),
    ];
    const clip = `panel-${Math.round(box.x)}-${Math.round(box.y)}`;
    // The gaps are spaces, because the PNG renderer leaves `dx` out when it aligns a text.
    const keys = Object.entries(legend).map(([name, fill]) => element('tspan', { fill }, '\u00a0'.repeat(5) + name));
    return [
      element('rect', { ...box, fill: COLORS.panel }),
      path(grid, { stroke: COLORS.grid }),
      element('clipPath', { id: clip }, element('rect', { ...box })),
      element('g', { 'clip-path': `url(#${clip})` }, marks.join('\n')),
      element('rect', { ...box, fill: 'none', stroke: COLORS.grid }),
      ...xs
        .filter((tick) => tick.text)
        .map((tick) => text([tick.x, foot + 19], tick.text, { 'text-anchor': 'middle' })),
      ...ys
        .filter((tick) => tick.text)
        .map((tick) => text([box.x - 9, tick.y + 4.5], tick.text, { 'text-anchor': 'end' })),
      xAxis.label ? text([box.x + box.width / 2, foot + 42], xAxis.label, { 'text-anchor': 'middle' }) : '',
      text([box.x, box.y - 10], title, { fill: COLORS.text, 'font-weight': 600 }),
      keys.length > 0
        ? element('text', { x: right, y: box.y - 10, 'text-anchor': 'end', 'font-size': 13 }, keys.join(''))
        : '',
    ].join('\n');
  }
}

/** An upright bar that explains a range of colours, with its axis on the right. */
export function colorBar(box: Box, axis: Axis, colorAt: (share: number) => string): string {
  const stops = Array.from({ length: 21 }, (_, stop) =>
    element('stop', { offset: stop / 20, 'stop-color': colorAt(stop / 20) }),
  );
  const labels = axis.ticks.map((tick) =>
    text([box.x + box.width + 7, box.y + box.height * (1 - shareOf(axis, tick.value)) + 4.5], tick.text),
  );
  return [
    element('linearGradient', { id: 'bar', x1: 0, x2: 0, y1: 1, y2: 0 }, stops.join('')),
    element('rect', { ...box, fill: 'url(#bar)', stroke: COLORS.grid }),
    text([box.x, box.y - 10], axis.label ?? '', { fill: COLORS.text, 'font-weight': 600 }),
    ...labels,
  ].join('\n');
}
