// The picture of tuning by key: error, partials, level and decay, one above the other.
import { type KeyTuning, SILENCE_DB, type TuningResult } from '../../analysis/results.ts';
import { noteName } from '../../tuning/notes.ts';
import { type Axis, extent, linearAxis, logAxis, Plot, row } from './plot.ts';
import { COLORS, type Drawing, dot, MARGIN, type Point, path, rampColor, text, translucent } from './svg.ts';

const GAP = 64;
const HEIGHTS = { error: 230, other: 140 } as const;
/** Without a tolerance, a key is marked beyond this. */
const AUDIBLE_CENTS = 5;

function keyAxis(keys: KeyTuning[]): Axis {
  const [low, high] = extent(keys.map(({ key }) => key));
  const step = high - low > 30 ? 12 : high - low > 14 ? 3 : 1;
  const all = Array.from({ length: high - low + 1 }, (_, index) => low + index).filter((key) => key % step === 0);
  const pad = Math.max(1, (high - low) / 40);
  return { from: low - pad, to: high + pad, ticks: all.map((value) => ({ value, text: noteName(value) })) };
}

/** Takes in 0, and never magnifies less than a cent into a drama. */
function centsAxis(values: number[], count: number): Axis {
  const [low, high] = extent([-1, 1, ...values]);
  return linearAxis(low - 0.1 * (high - low), high + 0.1 * (high - low), count);
}

function series(plot: Plot, keys: KeyTuning[], measureOf: (key: KeyTuning) => number | null, color: string): string {
  const strokes: Point[][] = [[]];
  for (const key of keys) {
    const value = measureOf(key);
    if (value === null) strokes.push([]);
    else strokes[strokes.length - 1].push(plot.at(key.key, value));
  }
  const dots = strokes.flat().map((point) => dot(point, keys.length > 40 ? 1.8 : 2.6, { fill: color }));
  return path(strokes, { stroke: color, 'stroke-width': 1.5 }) + dots.join('');
}

function note({ box }: Plot, words: string): string {
  return text([box.x + box.width / 2, box.y + 30], words, { 'text-anchor': 'middle' });
}

function errorPanel({ keys, toleranceCents }: TuningResult, xAxis: Axis): string {
  const limits = toleranceCents === null ? [] : [-toleranceCents, toleranceCents];
  const plot = new Plot(
    row(MARGIN.top, HEIGHTS.error),
    xAxis,
    centsAxis([...keys.flatMap(({ cents }) => cents ?? []), ...limits], 6),
  );
  const marks = keys.map(({ key, cents }) => {
    if (cents === null) return text(plot.at(key, 0), '?', { fill: COLORS.red, 'text-anchor': 'middle', dy: -6 });
    const color = Math.abs(cents) > (toleranceCents ?? AUDIBLE_CENTS) ? COLORS.red : COLORS.green;
    const stem = path([[plot.at(key, 0), plot.at(key, cents)]], {
      stroke: color,
      'stroke-width': 2,
      ...translucent(0.5),
    });
    return stem + dot(plot.at(key, cents), keys.length > 40 ? 3 : 4.5, { fill: color });
  });
  const dashes = limits.map((limit) =>
    plot.level(limit, { stroke: COLORS.green, 'stroke-dasharray': '4 5', ...translucent(0.6) }),
  );
  return plot.draw('Error, cents', [plot.level(0), ...dashes, ...marks]);
}

function partialsPanel(keys: KeyTuning[], xAxis: Axis, y: number): string {
  const overtones = keys.flatMap(({ partials }) => partials).filter(({ harmonic }) => harmonic > 1);
  const harmonics = [...new Set(overtones.map(({ harmonic }) => harmonic))].sort((a, b) => a - b);
  const plot = new Plot(
    row(y, HEIGHTS.other),
    xAxis,
    centsAxis(
      overtones.map(({ cents }) => cents),
      4,
    ),
  );
  const colorOf = (index: number): string => rampColor(1 - (0.62 * index) / Math.max(1, harmonics.length - 1));
  const lines = harmonics.map((harmonic, index) =>
    series(
      plot,
      keys,
      ({ partials }) => partials.find((partial) => partial.harmonic === harmonic)?.cents ?? null,
      colorOf(index),
    ),
  );
  const legend = Object.fromEntries(harmonics.slice(0, 15).map((harmonic, index) => [harmonic, colorOf(index)]));
  const marks = lines.length > 0 ? lines.reverse() : [note(plot, 'no overtones')];
  return plot.draw('Partials, cents from the harmonic series', [plot.level(0), ...marks], legend);
}

function levelPanel(keys: KeyTuning[], xAxis: Axis, y: number): string {
  const audible = (db: number): number | null => (db > SILENCE_DB ? db : null);
  const levels = keys.flatMap(({ peakDb, rmsDb }) => [peakDb, rmsDb]).filter((db) => db > SILENCE_DB);
  const [low, high] = extent(levels.length > 0 ? levels : [0]);
  const plot = new Plot(row(y, HEIGHTS.other), xAxis, linearAxis(low - 4, high + 4, 4));
  const marks = [
    series(plot, keys, ({ peakDb }) => audible(peakDb), COLORS.amber),
    series(plot, keys, ({ rmsDb }) => audible(rmsDb), COLORS.blue),
  ];
  return plot.draw('Level, dBFS', marks, { peak: COLORS.amber, RMS: COLORS.blue });
}

function decayPanel(keys: KeyTuning[], xAxis: Axis, y: number): string {
  const times = keys.flatMap(({ decaySeconds }) => decaySeconds || []);
  const [low, high] = extent(times.length > 0 ? times : [1]);
  const yAxis = logAxis(low / 2, high * 2);
  const ticks = yAxis.ticks.filter((tick) => tick.text && (high / low < 30 || /^[0.]*10*k?$/.test(tick.text)));
  const plot = new Plot(
    row(y, HEIGHTS.other),
    { ...xAxis, label: 'key' },
    { ...yAxis, ticks: times.length > 0 ? ticks : [] },
  );
  const line = series(plot, keys, ({ decaySeconds }) => decaySeconds || null, COLORS.amber);
  return plot.draw('Decay to −60 dB, seconds', [
    times.length > 0 ? line : note(plot, 'no decay while the key is held'),
  ]);
}

export function drawTuning(result: TuningResult): Drawing {
  const xAxis = keyAxis(result.keys);
  const topOf = (panel: number): number => MARGIN.top + HEIGHTS.error + GAP + panel * (HEIGHTS.other + GAP);
  const lower = [partialsPanel, levelPanel, decayPanel].map((draw, panel) => draw(result.keys, xAxis, topOf(panel)));
  return { height: topOf(lower.length) - GAP + MARGIN.bottom, parts: [errorPanel(result, xAxis), ...lower] };
}
