// Results as SVG.
import { drawLocus, drawPoles, drawResponse } from './draw-linear.ts';
import { drawSpectrogram, drawSpectrum, drawWaveform } from './draw-sound.ts';
import { drawTuning } from './draw-tuning.ts';
import { captionOf, type Drawable, verdictOf } from './summary.ts';
import { type Drawing, page } from './svg.ts';

function drawingOf(result: Drawable): Drawing {
  switch (result.kind) {
    case 'tuning':
      return drawTuning(result);
    case 'waveform':
      return drawWaveform(result);
    case 'spectrum':
      return drawSpectrum(result);
    case 'spectrogram':
      return drawSpectrogram(result);
    case 'response':
      return drawResponse(result);
    case 'poles':
      return drawPoles(result);
    case 'locus':
      return drawLocus(result);
  }
}

export function pictureOf(result: Drawable, title: string): string {
  return page({ title, caption: captionOf(result), verdict: verdictOf(result) }, drawingOf(result));
}
