import { effect, signal } from '@preact/signals';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { type Size, useSize } from './use-size.ts';

export type Pen = CanvasRenderingContext2D;

/** The stylesheet's colours, for what is drawn rather than styled. */
export const INK = {
  text: '#ece8df',
  faint: '#92959c',
  grid: '#ffffff10',
  rule: '#ffffff30',
  amber: '#f2ae4a',
  teal: '#6fc7c0',
  green: '#74d68e',
  red: '#f4756b',
} as const;

let frameRequest = 0;

/** The time of the screen's frame, in milliseconds. It ticks only while some drawing reads it. */
export const frameTime = signal(0, {
  watched(): void {
    frameRequest = requestAnimationFrame(function tick(now) {
      frameRequest = requestAnimationFrame(tick);
      frameTime.value = now;
    });
  },
  unwatched: () => cancelAnimationFrame(frameRequest),
});

interface CanvasProps {
  label: string;
  /** In CSS pixels. It runs again whenever a signal that it read changes. */
  draw: (pen: Pen, size: Size) => void;
}

/** Fills its parent. */
export function Canvas({ label, draw }: CanvasProps): VNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const size = useSize(canvas);
  const scale = devicePixelRatio;
  useLayoutEffect(() => {
    const pen = canvas.current?.getContext('2d');
    if (!pen || size.width < 1 || size.height < 1) return;
    return effect(() => {
      pen.reset();
      pen.scale(scale, scale);
      pen.font = '11px Inter, system-ui, sans-serif';
      pen.lineJoin = 'round';
      draw(pen, size);
    });
  }, [draw, size, scale]);
  return (
    <canvas
      ref={canvas}
      role="img"
      aria-label={label}
      width={Math.round(size.width * scale)}
      height={Math.round(size.height * scale)}
    />
  );
}

export type Point = readonly [x: number, y: number];

/** A null lifts the pen. */
export function stroke(pen: Pen, points: Iterable<Point | null>, colour: string, width = 1): void {
  let lifted = true;
  pen.beginPath();
  for (const point of points) {
    if (point) pen[lifted ? 'moveTo' : 'lineTo'](point[0], point[1]);
    lifted = !point;
  }
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

export function segment(pen: Pen, x1: number, y1: number, x2: number, y2: number, colour: string, width = 1): void {
  const from: Point = [x1, y1];
  stroke(pen, [from, [x2, y2]], colour, width);
}

/** A line with a wash of its colour beneath it. */
export function area(pen: Pen, points: Point[], colour: string, top: number, bottom: number): void {
  if (points.length === 0) return;
  stroke(pen, points, colour, 1.25);
  pen.lineTo(points[points.length - 1][0], bottom);
  pen.lineTo(points[0][0], bottom);
  const wash = pen.createLinearGradient(0, top, 0, bottom);
  wash.addColorStop(0, `${colour}55`);
  wash.addColorStop(1, `${colour}08`);
  pen.fillStyle = wash;
  pen.fill();
}

export function caption(
  pen: Pen,
  text: string,
  x: number,
  y: number,
  align: CanvasTextAlign,
  colour: string = INK.faint,
): void {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.textBaseline = 'middle';
  pen.fillText(text, x, y);
}

export function dot(
  pen: Pen,
  x: number,
  y: number,
  radius: number,
  colour: string,
  how: 'fill' | 'stroke' = 'fill',
): void {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = pen.strokeStyle = colour;
  pen.lineWidth = 1.25;
  pen[how]();
}
