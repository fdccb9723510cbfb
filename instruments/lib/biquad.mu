// Two-pole, two-zero filters. The designs have the responses of Bristow-Johnson's cookbook.
// Each takes its input's value and the time, as in biquadLowpass(x(t), 800, 0.707, t).
// `hz` stops just under half the sample rate. `q` is above 0: 0.707 is flat, and more rings.

// (b0 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2), for coefficients of your own.
biquad(x, b0, b1, b2, a1, a2, n) = 0 for n < 0 | b0*x + biquadNear(x, b0, b1, b2, a1, a2, n-1) otherwise
biquadNear(x, b0, b1, b2, a1, a2, n) = 0 for n < 0
  | b1*x - a1*biquad(x, b0, b1, b2, a1, a2, n) + biquadFar(x, b0, b1, b2, a1, a2, n-1) otherwise
biquadFar(x, b0, b1, b2, a1, a2, n) = 0 for n < 0 | b2*x - a2*biquad(x, b0, b1, b2, a1, a2, n) otherwise

prewarp(hz) = tan(pi*min(hz/sr, 0.49))

// The analog filter (high s^2 + band s + low) / (s^2 + s/q + 1), with its corner at g = prewarp(hz).
// Its state is two trapezoidal integrators, after Simper, so it stays stable however fast its settings move.
analogBiquad(x, g, q, high, band, low, n) =
  high*x + (band - high/q)*biquadBanded(x, g, q, n) + (low - high)*biquadSmooth(x, g, q, n)
biquadBanded(x, g, q, n) = (biquadFirst(x, g, q, n-1) + g*(x - biquadSecond(x, g, q, n-1))) * (1/(1 + g*(g + 1/q)))
biquadSmooth(x, g, q, n) = biquadSecond(x, g, q, n-1) + g*biquadBanded(x, g, q, n)
biquadFirst(x, g, q, n) = 0 for n < 0 | 2*biquadBanded(x, g, q, n) - biquadFirst(x, g, q, n-1) otherwise
biquadSecond(x, g, q, n) = 0 for n < 0 | 2*biquadSmooth(x, g, q, n) - biquadSecond(x, g, q, n-1) otherwise

biquadLowpass(x, hz, q, n) = analogBiquad(x, prewarp(hz), q, 0, 0, 1, n)
biquadHighpass(x, hz, q, n) = analogBiquad(x, prewarp(hz), q, 1, 0, 0, n)
biquadNotch(x, hz, q, n) = analogBiquad(x, prewarp(hz), q, 1, 0, 1, n)
biquadAllpass(x, hz, q, n) = analogBiquad(x, prewarp(hz), q, 1, -1/q, 1, n)

// Passes `hz` at a gain of 1, in a band hz/q wide.
biquadBandpass(x, hz, q, n) = analogBiquad(x, prewarp(hz), q, 0, 1/q, 0, n)

// Boosts or cuts by `dB` at `hz`. A cut undoes the same boost.
biquadPeak(x, hz, q, dB, n) = analogBiquad(x, prewarp(hz), q*10^(dB/40), 1, 10^(dB/40)/q, 1, n)

// The shelves are halfway to `dB` at `hz`.
biquadLowShelf(x, hz, dB, n) =
  analogBiquad(x, prewarp(hz)/10^(dB/80), sqrt(0.5), 1, sqrt(2)*10^(dB/40), 10^(dB/20), n)
biquadHighShelf(x, hz, dB, n) =
  analogBiquad(x, prewarp(hz)*10^(dB/80), sqrt(0.5), 10^(dB/20), sqrt(2)*10^(dB/40), 1, n)

gentlePole(hz) = exp(-2*pi*hz/sr)

// One pole: 6 dB an octave above `hz`.
gentleLowpass(x, hz, n) = 0 for n < 0 | (1 - gentlePole(hz))*x + gentlePole(hz)*gentleLowpass(x, hz, n-1) otherwise

// One pole: 6 dB an octave below `hz`. At 10 Hz it removes DC and leaves the bass.
gentleHighpass(x, hz, n) = (1 + gentlePole(hz))/2*(x - gentleOffset(x, hz, n-1))
gentleOffset(x, hz, n) = 0 for n < 0
  | gentleOffset(x, hz, n-1) + 2*tanh(pi*hz/sr)*gentleHighpass(x, hz, n) otherwise
