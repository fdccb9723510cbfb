// The page that a picture is drawn on.

export const COLORS = {
  page: '#12151b',
  panel: '#191d26',
  grid: '#272d3a',
  axis: '#566076',
  text: '#eef1f6',
  faint: '#9aa4b8',
  amber: '#ffb454',
  blue: '#5cc8ff',
  green: '#7fdca4',
  red: '#ff7077',
} as const;

export const WIDTH = 1100;
/** Room for the title, and for the labels of the axes. */
export const MARGIN = { top: 132, left: 84, right: 40, bottom: 64 } as const;

export type Attributes = Record<string, string | number | undefined>;
export type Point = readonly [x: number, y: number];

function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[<>&"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

const rounded = (value: number): number => Math.round(100 * value) / 100;

/** `inner` is markup already. */
export function element(name: string, attributes: Attributes, inner?: string): string {
  const pairs = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${typeof value === 'number' ? rounded(value) : escaped(value)}"`,
  );
  return `<${name}${pairs.join('')}${inner === undefined ? '/>' : `>${inner}</${name}>`}`;
}

export function text([x, y]: Point, content: string, attributes: Attributes = {}): string {
  return element('text', { x, y, fill: COLORS.faint, 'font-size': 13, ...attributes }, escaped(content));
}

/** Plain `opacity` makes a layer, and the PNG renderer crashes on one in a panel whose marks run far off the page. */
export function translucent(opacity: number): Attributes {
  return { 'fill-opacity': opacity, 'stroke-opacity': opacity };
}

/** One path of separate strokes. */
export function path(strokes: Point[][], attributes: Attributes): string {
  const d = strokes
    .map((points) => points.map(([x, y], at) => `${at ? 'L' : 'M'}${rounded(x)} ${rounded(y)}`).join(''))
    .join('');
  return d
    ? element('path', { d, fill: 'none', 'stroke-linejoin': 'round', 'stroke-linecap': 'round', ...attributes })
    : '';
}

export function dot([cx, cy]: Point, r: number, attributes: Attributes): string {
  return element('circle', { cx, cy, r, ...attributes });
}

export interface Drawing {
  height: number;
  parts: string[];
}

export function page(heading: { title: string; caption: string; verdict: string }, { height, parts }: Drawing): string {
  const fitted = (line: string, most: number): string => (line.length > most ? `${line.slice(0, most - 1)}…` : line);
  const content = [
    element('title', {}, escaped(`${heading.title}: ${heading.caption}`)),
    element('rect', { width: WIDTH, height, fill: COLORS.page }),
    text([MARGIN.left, 44], fitted(heading.title, 70), { fill: COLORS.text, 'font-size': 22, 'font-weight': 600 }),
    text([MARGIN.left, 68], fitted(heading.caption, 135), { 'font-size': 14 }),
    text([MARGIN.left, 89], fitted(heading.verdict, 135), { fill: COLORS.text, 'font-size': 14 }),
    ...parts,
  ];
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width: WIDTH,
    height,
    viewBox: `0 0 ${WIDTH} ${height}`,
    role: 'img',
    'font-family': 'Inter, system-ui, Helvetica, Arial, sans-serif',
  };
  return `${element('svg', attributes, `\n${content.join('\n')}\n`)}\n`;
}

const RAMP = ['#12151b', '#2a1d5c', '#70277f', '#bb3f74', '#f0724f', '#fdb55e', '#fcf6c2'].map((hex) =>
  [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16)),
);

/** Red, green and blue on a ramp that brightens steadily from 0 to 1. */
export function rampAt(share: number): number[] {
  const place = Math.max(0, Math.min(1, share)) * (RAMP.length - 1);
  const stop = Math.min(RAMP.length - 2, Math.floor(place));
  return RAMP[stop].map((part, index) => Math.round(part + (place - stop) * (RAMP[stop + 1][index] - part)));
}

export const rampColor = (share: number): string => `rgb(${rampAt(share).join(',')})`;
