import type { VNode } from 'preact';
import type { Complex } from '../../src/analysis/results.ts';
import { Panel } from '../controls/panel.tsx';
import { clamp } from '../numbers.ts';
import { Canvas, caption, dot, INK, type Pen, type Point, segment } from '../plots/canvas.tsx';
import type { Size } from '../plots/use-size.ts';

export type Place = (root: Complex) => Point;

/** Poles a hair outside the circle are the rounding error of ones on it. */
export const poleInk = (radius: number): string => (radius > 1 + 1e-9 ? INK.red : INK.amber);

export const markSize = (count: number): number => (count > 400 ? 1.5 : count > 80 ? 2.5 : 4);

export function cross(pen: Pen, [x, y]: Point, size: number, colour: string): void {
  segment(pen, x - size, y - size, x + size, y + size, colour, 1.5);
  segment(pen, x - size, y + size, x + size, y - size, colour, 1.5);
}

interface ZPlaneProps {
  title: string;
  legend: string;
  /** The largest radius worth showing. */
  reach: number;
  draw: (pen: Pen, place: Place) => void;
}

export function ZPlane({ title, legend, reach, draw }: ZPlaneProps): VNode {
  function drawPlane(pen: Pen, { width, height }: Size): void {
    const unit = Math.max(1, Math.min(width, height) / 2 - 26) / clamp(reach, 1, 3);
    pen.translate(width / 2, height / 2);
    segment(pen, -width, 0, width, 0, INK.grid);
    segment(pen, 0, -height, 0, height, INK.grid);
    dot(pen, 0, 0, unit / 2, INK.grid, 'stroke');
    dot(pen, 0, 0, unit, INK.rule, 'stroke');
    caption(pen, '1', unit + 10, 12, 'left');
    caption(pen, '−1', -unit - 10, 12, 'right');
    caption(pen, 'j', 10, -unit - 14, 'left');
    draw(pen, ({ re, im }) => [re * unit, -im * unit]);
  }
  return (
    <Panel title={title} class="plot z-plane" tools={<span class="figure">{legend}</span>}>
      <div class="screen">
        <Canvas label={title} draw={drawPlane} />
      </div>
    </Panel>
  );
}
