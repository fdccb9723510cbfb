// Tells hum from a string by how one spectral line moves: a hum's phasor stands still, a string's turns and shrinks.

export interface Phasor {
  re: number;
  im: number;
}

export const ZERO: Phasor = { re: 0, im: 0 };

export function powerOf({ re, im }: Phasor): number {
  return re * re + im * im;
}

export function rotate(phasor: Phasor, radians: number): Phasor {
  return times(phasor, { re: Math.cos(radians), im: Math.sin(radians) });
}

function times(a: Phasor, b: Phasor): Phasor {
  return { re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re };
}

function minus(a: Phasor, b: Phasor): Phasor {
  return { re: a.re - b.re, im: a.im - b.im };
}

function mean(series: Phasor[]): Phasor {
  const sum = { re: 0, im: 0 };
  for (const { re, im } of series) {
    sum.re += re / series.length;
    sum.im += im / series.length;
  }
  return sum;
}

export function meanPower(series: Phasor[]): number {
  return series.reduce((sum, phasor) => sum + powerOf(phasor), 0) / series.length;
}

/** The factor that brings `basis` closest to `series`, by least squares. */
function project(series: Phasor[], basis: Phasor[]): Phasor {
  const { re, im } = mean(series.map((phasor, n) => times(phasor, { re: basis[n].re, im: -basis[n].im })));
  const scale = meanPower(basis) || 1;
  return { re: re / scale, im: im / scale };
}

/** How a series changes from one step to the next, judged over half its length for precision. */
export function drift(series: Phasor[]): { radiansPerStep: number; dbPerStep: number } {
  const coarse = project(series.slice(1), series.slice(0, -1));
  const coarseRadians = Math.atan2(coarse.im, coarse.re);
  const lag = Math.floor(series.length / 2);
  const fine = rotate(project(series.slice(lag), series.slice(0, -lag)), -coarseRadians * lag);
  return {
    radiansPerStep: coarseRadians + Math.atan2(fine.im, fine.re) / lag,
    dbPerStep: (10 * Math.log10(powerOf(fine))) / lag,
  };
}

export interface SteadyPart {
  phasor: Phasor;
  /** The power of what the fit leaves unexplained, as it bears on `phasor`. */
  doubt: number;
}

export function steadyAlone(series: Phasor[]): SteadyPart {
  const phasor = mean(series);
  return { phasor, doubt: Math.max(0, meanPower(series) - powerOf(phasor)) };
}

/** The constant in `constant + c·pole^n`: the hum under a string's partial a few hertz away. */
export function steadyUnderPartial(series: Phasor[]): SteadyPart {
  // Differences are free of the constant, so they give the pole.
  const steps = series.slice(1).map((phasor, n) => minus(phasor, series[n]));
  const pole = project(steps.slice(1), steps.slice(0, -1));
  const partial: Phasor[] = [{ re: 1, im: 0 }];
  while (partial.length < series.length) partial.push(times(partial[partial.length - 1], pole));
  const centre = mean(partial);
  const moving = partial.map((phasor) => minus(phasor, centre));
  const amount = project(series, moving);
  const { phasor, doubt } = steadyAlone(series.map((value, n) => minus(value, times(amount, partial[n]))));
  // A partial that hardly moves cannot be told from the constant.
  const distinctness = meanPower(moving) / meanPower(partial);
  return { phasor, doubt: distinctness > 0.1 ? doubt / distinctness : Number.POSITIVE_INFINITY };
}
