import type { VNode } from 'preact';
import { range } from '../numbers.ts';
import type { ControlProps } from './knob.tsx';
import { useSlider } from './use-slider.ts';

/** As on a tonewheel organ: brown below the fundamental, white for its octaves, black for the rest. */
export const DRAWBARS = [
  { name: 'db1', footage: '16′', colour: 'brown' },
  { name: 'db2', footage: '5⅓′', colour: 'brown' },
  { name: 'db3', footage: '8′', colour: 'white' },
  { name: 'db4', footage: '4′', colour: 'white' },
  { name: 'db5', footage: '2⅔′', colour: 'black' },
  { name: 'db6', footage: '2′', colour: 'white' },
  { name: 'db7', footage: '1⅗′', colour: 'black' },
  { name: 'db8', footage: '1⅓′', colour: 'black' },
  { name: 'db9', footage: '1′', colour: 'white' },
] as const;

/** The part of the control's height that the handle moves through; the stylesheet gives the handle the rest. */
const TRAVEL_SHARE = 0.72;
const NOTCHES = 8;

export function Drawbar(props: ControlProps & { bar: (typeof DRAWBARS)[number] }): VNode {
  const { bar, scale, readout } = props;
  const { attributes, position, text, active } = useSlider({
    ...props,
    label: `Drawbar ${bar.footage}`,
    // A script's bars may be continuous, but a key press should still move one notch.
    scale: { ...scale, steps: scale.steps || scale.max - scale.min >= NOTCHES },
    pulled: true,
    travel: (_right, down, element) => down / (element.clientHeight * TRAVEL_SHARE),
  });
  return (
    <div class="control drawbar-control" data-active={active}>
      <div class="drawbar" {...attributes}>
        <div class="drawbar-slide" style={{ translate: `0 ${(position - 1) * TRAVEL_SHARE * 100}%` }}>
          <div class="drawbar-shaft">
            {range(NOTCHES).map((notch) => (
              <span key={notch}>{Math.round(scale.max - (notch * (scale.max - scale.min)) / NOTCHES)}</span>
            ))}
          </div>
          <div class={`drawbar-handle ${bar.colour}`}>{bar.footage}</div>
        </div>
      </div>
      {readout?.(text)}
    </div>
  );
}
