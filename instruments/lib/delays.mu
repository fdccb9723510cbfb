// The combs and allpasses of Schroeder and Moorer. A plain delay needs no library: it is x(t - seconds*sr).
// Each takes its input's value and the time, as in comb(x(t), 0.1, 1, 0.5, t).
// `seconds` may change, up to `longest`, which is a constant. A `gain` between -1 and 1 is stable.
#include "biquad.mu"

// Follows `knob` with a time constant of `seconds`, so that turning it bends a moving delay gently.
eased(knob, seconds, n) = knob for n <= 0
  | eased(knob, seconds, n-1) + (knob - eased(knob, seconds, n-1))*(1/(seconds*sr)) otherwise

// The cubic through four samples, `part` of the way from b to c. It keeps the treble that x(t - 0.5) loses.
cubicBetween(a, b, c, d, part) = b + part/2*(c - a + part*(2*a - 5*b + 4*c - d + part*(3*(b - c) + d - a)))

// The delays below are whole samples, with a 30 ms crossfade to each new time, so the pitch never bends.
delaySamples(seconds) = round(seconds*sr)
delayStarts(seconds, n) =
  1 for n > 0 and delayFading(seconds, n-1) = 0 and delayTo(seconds, n-1) != delaySamples(seconds) | 0 otherwise
delayTo(seconds, n) = 0                     for n < 0
                    | delaySamples(seconds) for n = 0 or delayStarts(seconds, n) = 1
                    | delayTo(seconds, n-1) otherwise
delayFrom(seconds, n) = 0                       for n < 0
                      | delayTo(seconds, n)     for delayFading(seconds, n) = 0
                      | delayFrom(seconds, n-1) otherwise
delayFading(seconds, n) = 0 for n < 0
                        | max(0, delayStarts(seconds, n) + delayFading(seconds, n-1) - 1/(0.03*sr)) otherwise
delayNew(seconds, longest, n) = n - floor(clamp(delayTo(seconds, n), 1, longest*sr + 1))
delayOld(seconds, longest, n) = n - floor(clamp(delayFrom(seconds, n), 1, longest*sr + 1))
delayBlend(new, old, seconds, n) = new + delayFading(seconds, n)^2*(3 - 2*delayFading(seconds, n))*(old - new)

// The gain at which a loop of `seconds` falls by 60 dB in `decaySeconds`.
decayGain(seconds, decaySeconds) = 10^(-3*seconds/decaySeconds)

// z^-D / (1 - gain z^-D): the repeats, without the input.
echoes(x, seconds, longest, gain, n) = delayBlend(
  comb(x, seconds, longest, gain, delayNew(seconds, longest, n)),
  comb(x, seconds, longest, gain, delayOld(seconds, longest, n)), seconds, n)

// 1 / (1 - gain z^-D): peaks at the multiples of 1/seconds.
comb(x, seconds, longest, gain, n) = 0 for n < 0 | x + gain*echoes(x, seconds, longest, gain, n) otherwise

// A delay for a knob to set, of at least one sample.
steadyDelay(x, seconds, longest, n) = echoes(x, seconds, longest, 0, n)

// 1 - gain z^-D: notches at the multiples of 1/seconds.
inverseComb(x, seconds, longest, gain, n) = x - gain*steadyDelay(x, seconds, longest, n)

// A comb whose repeats each lose more of what lies above `hz`.
lowpassComb(x, seconds, longest, gain, hz, n) = 0 for n < 0
  | x + gain*dulledEchoes(x, seconds, longest, gain, hz, n) otherwise
dulledEchoes(x, seconds, longest, gain, hz, n) = 0 for n < 0
  | gentlePole(hz)*dulledEchoes(x, seconds, longest, gain, hz, n-1) + (1 - gentlePole(hz))*delayBlend(
      lowpassComb(x, seconds, longest, gain, hz, delayNew(seconds, longest, n)),
      lowpassComb(x, seconds, longest, gain, hz, delayOld(seconds, longest, n)), seconds, n) otherwise

// (z^-D - gain) / (1 - gain z^-D): repeats, with every frequency at its own level.
allpass(x, seconds, longest, gain, n) =
  echoes(x, seconds, longest, gain, n) - gain*comb(x, seconds, longest, gain, n)

// The same response. On a steady tone its line holds at most twice the input, not 1/(1 - gain) times it.
transposedAllpass(x, seconds, longest, gain, n) = delayBlend(
  transposedLine(x, seconds, longest, gain, delayNew(seconds, longest, n)),
  transposedLine(x, seconds, longest, gain, delayOld(seconds, longest, n)), seconds, n) - gain*x
transposedLine(x, seconds, longest, gain, n) = 0 for n < 0
  | x + gain*transposedAllpass(x, seconds, longest, gain, n) otherwise

// From all `dry` at 0 to all `wet` at 1, at constant power.
dryWet(dry, wet, amount) = cos(pi/2*amount)*dry + sin(pi/2*amount)*wet

// The same, but the bass under `hz` stays dry: a short delay would cancel some low notes and double others.
dryWetAbove(dry, wet, amount, hz, n) =
  gentleLowpass(dry, hz, n) + dryWet(dry - gentleLowpass(dry, hz, n), biquadHighpass(wet, hz, sqrt(0.5), n), amount)
