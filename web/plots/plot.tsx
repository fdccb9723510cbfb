import type { Signal } from '@preact/signals';
import type { ComponentChildren, VNode } from 'preact';
import { Button } from '../controls/buttons.tsx';
import { type Axis, shareOf, ticksOf } from './axis.ts';
import { Canvas, caption, INK, type Pen, segment } from './canvas.tsx';
import { usePlotGestures } from './use-plot-gestures.ts';
import type { Size } from './use-size.ts';

const MARGIN = { left: 46, right: 14, top: 10, bottom: 24 };

/** The area inside the axes. The pen's origin is its top left corner. */
export interface Field extends Size {
  view: Axis;
  x(value: number): number;
  y(value: number): number;
}

export interface PlotProps {
  title: string;
  /** The whole horizontal axis, and the part of it that is shown, or null for all. Plots may share a view. */
  whole: Axis;
  view: Signal<Axis | null>;
  cursor: Signal<number | null>;
  y: Axis;
  draw: (pen: Pen, field: Field) => void;
  /** What is under the cursor. */
  read: (at: number) => string;
  tools?: ComponentChildren;
}

function fieldOf(pen: Pen, size: Size, view: Axis, vertical: Axis): Field {
  const width = Math.max(1, size.width - MARGIN.left - MARGIN.right);
  const height = Math.max(1, size.height - MARGIN.top - MARGIN.bottom);
  pen.translate(MARGIN.left, MARGIN.top);
  return {
    view,
    width,
    height,
    x: (value) => width * shareOf(view, value),
    y: (value) => height * (1 - shareOf(vertical, value)),
  };
}

function drawAxes(pen: Pen, { view, width, height, x, y }: Field, vertical: Axis): void {
  const unitRoom = pen.measureText(view.unit ?? '').width + 16;
  for (const { value, text } of ticksOf(view, width / 70)) {
    segment(pen, x(value), 0, x(value), height, INK.grid);
    if (x(value) < width - unitRoom) caption(pen, text, x(value), height + 13, 'center');
  }
  caption(pen, view.unit ?? '', width, height + 13, 'right');
  for (const { value, text } of ticksOf(vertical, height / 28)) {
    segment(pen, 0, y(value), width, y(value), value === 0 ? INK.rule : INK.grid);
    caption(pen, text, -8, y(value), 'right');
  }
}

function Reading({ cursor, read }: Pick<PlotProps, 'cursor' | 'read'>): VNode {
  return <span class="figure reading">{cursor.value !== null && read(cursor.value)}</span>;
}

/** A factor of 0 shows everything. */
export function ZoomButtons({ title, zoom }: { title: string; zoom: (factor: number) => void }): VNode {
  return (
    <div class="tools">
      <Button icon="minus" class="quiet" label={`${title}: zoom out`} onClick={() => zoom(0.5)} />
      <Button icon="plus" class="quiet" label={`${title}: zoom in`} onClick={() => zoom(2)} />
      <Button icon="fit" class="quiet" label={`${title}: show all`} onClick={() => zoom(0)} />
    </div>
  );
}

/** The cursor has a canvas of its own, so moving it does not draw the data again. */
export function Plot(props: PlotProps): VNode {
  const { title, whole, view, cursor, y, draw, read, tools } = props;
  const { attributes, zoom } = usePlotGestures(props, MARGIN);

  function drawData(pen: Pen, size: Size): void {
    const field = fieldOf(pen, size, view.value ?? whole, y);
    drawAxes(pen, field, y);
    pen.beginPath();
    pen.rect(0, 0, field.width, field.height);
    pen.clip();
    draw(pen, field);
  }
  function drawCursor(pen: Pen, size: Size): void {
    const { x, width, height } = fieldOf(pen, size, view.value ?? whole, y);
    const at = cursor.value === null ? -1 : x(cursor.value);
    if (at >= 0 && at <= width) segment(pen, at, 0, at, height, '#ece8dfaa');
  }

  return (
    <section class="panel plot" aria-label={title}>
      <header>
        <h3>
          {title} <small>{y.unit}</small>
        </h3>
        <Reading cursor={cursor} read={read} />
        {tools}
        <ZoomButtons title={title} zoom={zoom} />
      </header>
      <div class="screen" {...attributes}>
        <Canvas label={title} draw={drawData} />
        <Canvas label={`${title}: cursor`} draw={drawCursor} />
      </div>
    </section>
  );
}
