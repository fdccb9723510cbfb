// The three-point frequency estimator, in its damped form. Any decaying sine obeys
//
//   y[n] = a·y[n−k] + b·y[n−2k],   a = 2·r^k·cos kΩ,   b = −r^2k
//
// and still does after a bandpass filter. The filter here is a smooth window times a cosine, and its twin with a sine:
// two equations for a and b. It has no transient to wait for, and it looks at no sample outside the window.

export type Samples = Float32Array | Float64Array;

export interface DampedSine {
  hz: number;
  /** At the start of the window. */
  amplitude: number;
  /** The mean over the window. */
  meanAmplitude: number;
  /** Positive when it is dying. */
  decayDbPerSecond: number;
}

export interface FitWindow {
  from: number;
  length: number;
  /** Hann is narrower, so it lets in less noise. Its square lets in far less of distant partials. */
  shape: 'hann' | 'hannSquared';
}

/** Fits the partial that lies within about a bin of `nearHz`. Null if what is there is no oscillation. */
export function fitDampedSine(samples: Samples, rate: number, nearHz: number, window: FitWindow): DampedSine | null {
  // A quarter period is where cos kΩ says the most about Ω.
  const lag = Math.max(1, Math.round(rate / nearHz / 4));
  const length = window.length - 2 * lag;
  if (length < 4) return null;
  const squared = window.shape === 'hannSquared';
  const [stepCos, stepSin] = [Math.cos((2 * Math.PI * nearHz) / rate), Math.sin((2 * Math.PI * nearHz) / rate)];
  const [turnCos, turnSin] = [Math.cos((2 * Math.PI) / length), Math.sin((2 * Math.PI) / length)];
  let [cos, sin, windowCos, windowSin] = [1, 0, 1, 0];
  let [oldRe, oldIm, midRe, midIm, newRe, newIm] = [0, 0, 0, 0, 0, 0];
  for (let n = window.from, end = n + length; n < end; n++) {
    const hann = 0.5 - 0.5 * windowCos;
    const weight = squared ? hann * hann : hann;
    const re = weight * cos;
    const im = weight * sin;
    oldRe += re * samples[n];
    oldIm += im * samples[n];
    midRe += re * samples[n + lag];
    midIm += im * samples[n + lag];
    newRe += re * samples[n + 2 * lag];
    newIm += im * samples[n + 2 * lag];
    const nextCos = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = nextCos;
    const nextWindowCos = windowCos * turnCos - windowSin * turnSin;
    windowSin = windowSin * turnCos + windowCos * turnSin;
    windowCos = nextWindowCos;
  }
  const determinant = midRe * oldIm - midIm * oldRe;
  const a = (newRe * oldIm - newIm * oldRe) / determinant;
  const b = (midRe * newIm - midIm * newRe) / determinant;
  const cosine = a / (2 * Math.sqrt(-b));
  if (!(Math.abs(cosine) < 1)) return null;
  const nepersPerSample = -Math.log(-b) / (2 * lag);
  const meanAmplitude = (2 * Math.hypot(oldRe, oldIm)) / (length * (squared ? 3 / 8 : 1 / 2));
  return {
    hz: (Math.acos(cosine) * rate) / (2 * Math.PI * lag),
    amplitude: meanAmplitude / meanOfDecay(nepersPerSample * length, squared),
    meanAmplitude,
    decayDbPerSecond: (20 / Math.LN10) * nepersPerSample * rate,
  };
}

/** The window's weighted mean of an envelope that starts at 1 and falls by `nepers` across it. */
function meanOfDecay(nepers: number, squared: boolean): number {
  const plain = Math.abs(nepers) < 1e-9 ? 1 : -Math.expm1(-nepers) / nepers;
  const turns = (nepers / (2 * Math.PI)) ** 2;
  return plain / (1 + turns) / (squared ? 1 + turns / 4 : 1);
}
