// Pictures of a linear script: its response, its poles and zeros, and its root locus.
import type { Complex, LocusResult, PolesResult, ResponseResult } from '../../analysis/results.ts';
import { samplesMarks } from './draw-sound.ts';
import { type Axis, colorBar, extent, linearAxis, logAxis, Plot, row } from './plot.ts';
import { brief } from './summary.ts';
import { COLORS, type Drawing, dot, MARGIN, type Point, path, rampColor, translucent } from './svg.ts';

const PLANE_SIZE = 560;
/** Roots further out than this are left off the plane, which would shrink to nothing round them. */
const LARGEST_RADIUS = 3;

export function drawResponse({ hz, magnitudeDb, phaseDegrees, impulse, rate }: ResponseResult): Drawing {
  const xAxis = logAxis(10, rate / 2, 'Hz');
  const first = hz.findIndex((value) => value >= xAxis.from);
  const hzOf = (index: number): number => hz[first + index];
  const [low, high] = extent(magnitudeDb.slice(first));
  const pad = Math.max(1, 0.06 * Math.min(high - low, 100));
  const gainAxis = linearAxis(Math.max(low, high - 100) - pad, high + pad, 6);
  const gain = new Plot(row(MARGIN.top, 280), { ...xAxis, label: undefined }, gainAxis);
  const gainCurve = gain.curve(magnitudeDb.slice(first), hzOf);
  const width = hz.length > 3000 ? 1 : 1.6;

  const ticks = [-180, -90, 0, 90, 180].map((value) => ({ value, text: String(value).replace('-', '−') }));
  const phase = new Plot(row(MARGIN.top + 344, 150), xAxis, { from: -200, to: 200, ticks });
  // The line breaks where the phase wraps.
  const strokes: Point[][] = [];
  for (const point of phase.curve(phaseDegrees.slice(first), hzOf)) {
    const last = strokes.at(-1)?.at(-1);
    if (!last || Math.abs(point[1] - last[1]) > 0.6 * phase.box.height) strokes.push([]);
    strokes[strokes.length - 1].push(point);
  }

  const [least, most] = extent([0, ...impulse]);
  const room = 0.08 * (most - least || 1);
  const timeAxis = linearAxis(-0.01 * impulse.length, impulse.length, 10, 'samples');
  const time = new Plot(row(MARGIN.top + 576, 170), timeAxis, linearAxis(least - room, most + room, 4));
  return {
    height: time.box.y + time.box.height + MARGIN.bottom,
    parts: [
      gain.draw('Magnitude, dB', [
        gain.level(0),
        gain.wash(gainCurve, COLORS.amber),
        path([gainCurve], { stroke: COLORS.amber, 'stroke-width': width }),
      ]),
      phase.draw('Phase, degrees', [phase.level(0), path(strokes, { stroke: COLORS.blue, 'stroke-width': width })]),
      time.draw('Impulse response', [time.level(0), ...samplesMarks(time, impulse, (frame) => frame, COLORS.green)]),
    ],
  };
}

const radiusOf = ({ re, im }: Complex): number => Math.hypot(re, im);

/** The z plane, and beside it the same roots by frequency and radius, where those that hug the circle come apart. */
class RootPanels {
  readonly height: number = MARGIN.top + PLANE_SIZE + MARGIN.bottom;
  readonly plane: Plot;
  readonly unrolled: Plot;
  private readonly reach: number;
  private readonly rate: number;

  constructor(roots: Complex[], closeUp: Complex[], rate: number, rightRoom: number) {
    this.rate = rate;
    this.reach = 1.12 * Math.max(1, extent(roots.map(radiusOf).filter((radius) => radius <= LARGEST_RADIUS))[1]);
    const axis = (label?: string): Axis => linearAxis(-this.reach, this.reach, 5, label);
    this.plane = new Plot({ ...row(MARGIN.top, PLANE_SIZE), width: PLANE_SIZE }, axis('real part'), axis());

    const radii = closeUp
      .map(radiusOf)
      .filter((radius) => radius <= LARGEST_RADIUS)
      .sort((a, b) => a - b);
    // A few strays do not set the scale.
    const strays = Math.floor(0.04 * radii.length);
    const [low, high] = extent([1, ...radii.slice(strays)]);
    const pad = 0.06 * (high - low > 1e-8 ? high - low : 1);
    const x = MARGIN.left + PLANE_SIZE + 84;
    const box = { x, y: MARGIN.top, width: MARGIN.left + row(0, 0).width - x - rightRoom, height: PLANE_SIZE };
    const kilohertz = rate / 2000;
    this.unrolled = new Plot(
      box,
      linearAxis(-0.04 * kilohertz, 1.04 * kilohertz, 5, 'kHz'),
      linearAxis(low - pad, high + pad, 8),
    );
  }

  /** Where a root falls in each panel. */
  places(root: Complex): [Point, Point] {
    const kilohertz = (Math.abs(Math.atan2(root.im, root.re)) * this.rate) / (2000 * Math.PI);
    return [this.plane.at(root.re, root.im), this.unrolled.at(kilohertz, radiusOf(root))];
  }

  draw(marksIn: (panel: 0 | 1) => string[], legend: Record<string, string>): string[] {
    const { plane, unrolled, reach } = this;
    const circle = { stroke: COLORS.faint, 'stroke-dasharray': '3 5', fill: 'none', ...translucent(0.8) };
    const guides = [
      plane.level(0),
      path([[plane.at(0, -reach), plane.at(0, reach)]], { stroke: COLORS.axis }),
      dot(plane.at(0, 0), PLANE_SIZE / 2 / reach, circle),
    ];
    return [
      plane.draw('The z plane', [...guides, ...marksIn(0)], legend),
      unrolled.draw('Radius by frequency', [unrolled.level(1, circle), ...marksIn(1)]),
    ];
  }
}

function crosses(points: Point[], size: number, stroke: string): string {
  const strokes = points.flatMap(([x, y]) =>
    [-1, 1].map((side): Point[] => [
      [x - size, y - side * size],
      [x + size, y + side * size],
    ]),
  );
  return path(strokes, { stroke, 'stroke-width': Math.max(0.7, size / 2.6) });
}

const markSize = (count: number): number => (count > 1000 ? 1 : count > 200 ? 1.8 : count > 60 ? 3 : 4.5);

export function drawPoles({ poles, zeros, polesAtOrigin, zerosAtOrigin, rate }: PolesResult): Drawing {
  const panels = new RootPanels([...poles, ...zeros], poles.length > 0 ? poles : zeros, rate, 0);
  const origin = { re: 0, im: 0 };
  const marksIn = (panel: 0 | 1): string[] => {
    const placed = (roots: Complex[], atOrigin = 0): Point[] =>
      (panel ? roots.filter(({ im }) => im >= 0) : atOrigin > 0 ? [...roots, origin] : roots).map(
        (root) => panels.places(root)[panel],
      );
    const [poleSize, zeroSize] = [markSize(poles.length), markSize(zeros.length)];
    const ring = { fill: 'none', stroke: COLORS.blue, 'stroke-width': Math.max(0.6, zeroSize / 2.8) };
    return [
      ...placed(zeros, zerosAtOrigin).map((point) => dot(point, 1.2 * zeroSize, ring)),
      crosses(
        placed(
          poles.filter(({ radius }) => radius <= 1 + 1e-9),
          polesAtOrigin,
        ),
        poleSize,
        COLORS.amber,
      ),
      crosses(placed(poles.filter(({ radius }) => radius > 1 + 1e-9)), poleSize, COLORS.red),
    ];
  };
  const entry = (name: string, roots: Complex[], atOrigin: number): string => {
    const beyond = roots.filter((root) => radiusOf(root) > LARGEST_RADIUS).length;
    return `${name}: ${roots.length}${atOrigin > 0 ? ` + ${atOrigin} at 0` : ''}${beyond > 0 ? `, ${beyond} out of view` : ''}`;
  };
  const legend = {
    [entry('× poles', poles, polesAtOrigin)]: COLORS.amber,
    [entry('o zeros', zeros, zerosAtOrigin)]: COLORS.blue,
  };
  return { height: panels.height, parts: panels.draw(marksIn, legend) };
}

export function drawLocus({ branches, values, param, rate }: LocusResult): Drawing {
  const all = branches.flat().filter((pole) => pole !== null);
  const panels = new RootPanels(all, all, rate, 56);
  const last = values.length - 1;
  const colorAt = (share: number): string => rampColor(0.38 + 0.62 * share);
  const size = 0.8 * markSize(branches.length);
  const marksIn = (panel: 0 | 1): string[] => {
    const placesAt = (steps: number[]): Point[][] =>
      branches
        .map((branch) => steps.map((step) => branch[step]).filter((pole) => pole !== null))
        .filter((poles) => poles.length === steps.length && (panel === 0 || poles.some(({ im }) => im >= 0)))
        .map((poles) => poles.map((pole) => panels.places(pole)[panel]));
    const width = Math.max(0.8, size / 1.7);
    return [
      ...values
        .slice(1)
        .map((_, step) => path(placesAt([step, step + 1]), { stroke: colorAt(step / last), 'stroke-width': width })),
      crosses(placesAt([0]).flat(), size, COLORS.blue),
      ...placesAt([last]).map(([point]) => dot(point, 0.8 * size, { fill: colorAt(1) })),
    ];
  };
  const { box } = panels.unrolled;
  const ticks = [0, 0.25, 0.5, 0.75, 1]
    .map((share) => Math.round(share * last))
    .map((step) => ({ value: step, text: brief(values[step], 3).replace('-', '−') }));
  const bar = colorBar(
    { ...box, x: box.x + box.width + 18, width: 12 },
    { from: 0, to: last, ticks, label: param.slice(0, 10) },
    colorAt,
  );
  return {
    height: panels.height,
    parts: [...panels.draw(marksIn, { '× start': COLORS.blue, '• end': colorAt(1) }), bar],
  };
}
