// Filters whose frequency can move on every sample. They integrate by the trapezoid rule, after Zavalishin and Simper.
// x is the input's value now, and n is t. A `q` of 0.707 is flat, and a higher one is the gain at `hz`.

// tan(x) from 0 to 1.5, by a fraction that is cheap enough to sweep.
padeTan(x) = x * (105 - 10 * x^2) / (105 + x^2 * (x^2 - 45))
integratorGain(hz) = padeTan(pi / sr * clamp(hz, 1, 0.47 * sr))

// A state-variable filter, 12 dB an octave. The band has a gain of 1 at `hz`.
svfLowpass(x, hz, q, n) = svfLow(x, integratorGain(hz), 1 / q, n)
svfBandpass(x, hz, q, n) = svfBand(x, integratorGain(hz), 1 / q, n) * (1 / q)
svfNotch(x, hz, q, n) = x - svfBandpass(x, hz, q, n)
svfHighpass(x, hz, q, n) = svfNotch(x, hz, q, n) - svfLowpass(x, hz, q, n)

// Its two integrators, with gain g and damping k.
svfBand(x, g, k, n) = (svfBandState(x, g, k, n - 1) + g * (x - svfLowState(x, g, k, n - 1))) * (1 / (1 + g * (g + k)))
svfLow(x, g, k, n) = svfLowState(x, g, k, n - 1) + g * svfBand(x, g, k, n)
svfBandState(x, g, k, n) = 0 for n < 0 | 2 * svfBand(x, g, k, n) - svfBandState(x, g, k, n - 1) otherwise
svfLowState(x, g, k, n) = 0 for n < 0 | 2 * svfLow(x, g, k, n) - svfLowState(x, g, k, n - 1) otherwise

// 6 dB an octave, and 3 dB down at `hz`.
onePoleLowpass(x, hz, n) = onePoleLow(x, integratorGain(hz) / (1 + integratorGain(hz)), n)
onePoleHighpass(x, hz, n) = x - onePoleLowpass(x, hz, n)

// One integrator in a loop. For a gain of g, `share` is g / (1 + g).
onePoleLow(x, share, n) = onePoleState(x, share, n - 1) + share * (x - onePoleState(x, share, n - 1))
onePoleState(x, share, n) = 0 for n < 0 | 2 * onePoleLow(x, share, n) - onePoleState(x, share, n - 1) otherwise

// Removes DC, and leaves the lowest notes alone.
withoutDc(x, n) = onePoleHighpass(x, 8, n)
