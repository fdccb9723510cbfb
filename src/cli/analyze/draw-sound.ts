// Pictures of a sound: waveform, spectrum and spectrogram.
import {
  SILENCE_DB,
  type SpectrogramResult,
  type SpectrumResult,
  type WaveformResult,
} from '../../analysis/results.ts';
import { type Axis, colorBar, extent, linearAxis, logAxis, Plot, row } from './plot.ts';
import { pngUrl } from './png.ts';
import { brief, channelNames, fixed } from './summary.ts';
import {
  COLORS,
  type Drawing,
  dot,
  element,
  MARGIN,
  type Point,
  path,
  rampAt,
  rampColor,
  text,
  translucent,
} from './svg.ts';

const PANEL_HEIGHT = 440;
const GAP = 64;
const SPECTRUM_RANGE_DB = 130;
const SPECTROGRAM_RANGE_DB = 100;
const SPECTROGRAM_ROWS = 700;

/** Stems when there is room to see each sample, and a line otherwise. */
export function samplesMarks(plot: Plot, samples: number[], xOf: (index: number) => number, color: string): string[] {
  if (samples.length > 200) return [path([plot.curve(samples, xOf)], { stroke: color, 'stroke-width': 1.2 })];
  const stems = samples.map((sample, index) => [plot.at(xOf(index), 0), plot.at(xOf(index), sample)]);
  return [
    path(stems, { stroke: color, ...translucent(0.55) }),
    ...stems.map(([, top]) => dot(top, 2.4, { fill: color })),
  ];
}

const timeAxis = (result: { fromSeconds: number; toSeconds: number }, label?: string): Axis =>
  linearAxis(result.fromSeconds, result.toSeconds, 10, label);

export function drawWaveform(result: WaveformResult): Drawing {
  const { channels, fromSeconds, toSeconds, rate } = result;
  const height = channels.length === 1 ? PANEL_HEIGHT : 220;
  const peak = 1.08 * 10 ** (Math.max(-120, ...channels.map(({ peakDb }) => peakDb)) / 20);
  const parts = channels.map(({ min, max, rms }, side) => {
    const xAxis = timeAxis(result, side === channels.length - 1 ? 'seconds' : undefined);
    const plot = new Plot(row(MARGIN.top + side * (height + GAP), height), xAxis, linearAxis(-peak, peak, height / 55));
    const color = side % 2 ? COLORS.blue : COLORS.amber;
    const title = `Amplitude${channels.length > 1 ? `, ${channelNames(channels.length)[side]}` : ''}`;
    const columnSeconds = (toSeconds - fromSeconds) / min.length;
    const timeOf = (column: number): number => fromSeconds + column * columnSeconds;
    if (columnSeconds * rate < 1.001)
      return plot.draw(title, [plot.level(0), ...samplesMarks(plot, min, timeOf, color)]);
    const edge = (values: number[]): Point[] => values.map((value, column) => plot.at(timeOf(column + 0.5), value));
    const band = (low: number[], high: number[]): Point[][] => [[...edge(high), ...edge(low).reverse()]];
    const inside = (sign: number): number[] =>
      rms.map((value, column) => Math.max(min[column], Math.min(max[column], sign * value)));
    return plot.draw(title, [
      plot.level(0),
      path(band(min, max), { fill: color, 'fill-opacity': 0.45, stroke: color, 'stroke-width': 0.9 }),
      path(band(inside(-1), inside(1)), { fill: color, ...translucent(0.85) }),
    ]);
  });
  return { height: MARGIN.top + channels.length * (height + GAP) - GAP + MARGIN.bottom, parts };
}

export function drawSpectrum({ db, peaks, rate, size }: SpectrumResult): Drawing {
  const top = 10 * Math.ceil(Math.max(extent(db)[1], -80) / 10) + 10;
  const xAxis = logAxis(Math.max(20, rate / size), rate / 2, 'Hz');
  const plot = new Plot(row(MARGIN.top, PANEL_HEIGHT), xAxis, linearAxis(top - SPECTRUM_RANGE_DB, top, 7));
  const curve = plot.curve(db.slice(1), (index) => ((index + 1) * rate) / size);
  const labelled: Point[] = [];
  const labels = peaks
    .toSorted((a, b) => b.db - a.db)
    .flatMap(({ hz, db: level }) => {
      const [x, y] = plot.at(hz, level);
      const isCrowded = labelled.some(([otherX]) => Math.abs(otherX - x) < 48);
      if (isCrowded || x < plot.box.x + 20 || x > plot.box.x + plot.box.width - 20) return [];
      labelled.push([x, y]);
      const name = hz < 1000 ? fixed(hz, 1) : brief(hz, 4);
      return [
        dot([x, y], 3, { fill: COLORS.text }),
        text([x, y - 9], name, { fill: COLORS.text, 'font-size': 12, 'text-anchor': 'middle' }),
      ];
    });
  const marks = [
    plot.wash(curve, COLORS.amber),
    path([curve], { stroke: COLORS.amber, 'stroke-width': 1.2 }),
    ...labels,
  ];
  return { height: MARGIN.top + PANEL_HEIGHT + MARGIN.bottom, parts: [plot.draw('Level, dBFS', marks)] };
}

/** A low row is thinner than a bin, and is interpolated; a high one spans many, and must lose no peak. */
function loudestBetween(db: number[], lowBin: number, highBin: number): number {
  const below = Math.floor(lowBin);
  let loudest = db[below] + (lowBin - below) * (db[below + 1] - db[below]);
  for (let bin = below + 1; bin <= highBin; bin++) loudest = Math.max(loudest, db[bin]);
  return loudest;
}

export function drawSpectrogram(result: SpectrogramResult): Drawing {
  const { db, rate, size } = result;
  const peakDb = Math.max(result.peakDb, SILENCE_DB + SPECTROGRAM_RANGE_DB);
  const floorDb = peakDb - SPECTROGRAM_RANGE_DB;
  const yAxis = logAxis(Math.min(rate / 8, Math.max(20, (2 * rate) / size)), rate / 2);
  const binAt = (edge: number): number =>
    (yAxis.to * (yAxis.from / yAxis.to) ** (edge / SPECTROGRAM_ROWS) * size) / rate;
  const rows = Array.from({ length: SPECTROGRAM_ROWS }, (_, line) => {
    const [low, high] = [binAt(line + 1), binAt(line)];
    return Uint8Array.from(db, (bins) =>
      Math.max(0, Math.round((255 * (loudestBetween(bins, low, high) - floorDb)) / SPECTROGRAM_RANGE_DB)),
    );
  });

  const box = { ...row(MARGIN.top, PANEL_HEIGHT), width: row(0, 0).width - 64 };
  const plot = new Plot(box, timeAxis(result, 'seconds'), yAxis);
  const href = pngUrl(
    rows,
    Array.from({ length: 256 }, (_, index) => rampAt(index / 255)),
  );
  const image = element('image', { ...box, preserveAspectRatio: 'none', href });
  const bar = colorBar(
    { ...box, x: box.x + box.width + 22, width: 14 },
    linearAxis(floorDb, peakDb, 5, 'dBFS'),
    rampColor,
  );
  return { height: MARGIN.top + PANEL_HEIGHT + MARGIN.bottom, parts: [plot.draw('Frequency, Hz', [image]), bar] };
}
