// μ-law companding, from Uhler's "DSP 101": squeeze, round to a few bits, and expand, as American telephones do.
// The grit follows the sound's level down. Try 4 bits, then a `mu` of 1 to hear them without companding.
#effect
#include "biquad.mu"
#input x
#output y
#param bits 2 12 8
#param mu 1 1000 255 log
#param gain 0 24 0 "dB"
#param mix 0 1 1

compress(v) = ln(1 + mu*v)/ln(1 + mu)
expand(c) = (exp(c*ln(1 + mu)) - 1)/mu

// One bit is the sign. `gain` drives the coder towards clipping, and is taken off again afterwards.
steps = 2^(bits - 1) - 1
boost = 10^(gain/20)
coded(v) = sign(v)*expand(min(1, round(steps*compress(boost*abs(v)))/steps))/boost

// The error of a lopsided wave holds DC, which the highpass removes.
y(t) = x(t) + mix*gentleHighpass(coded(x(t)) - x(t), 10, t)
