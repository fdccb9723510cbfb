// A-law companding, from Uhler's "DSP 101": squeeze, round to a few bits, and expand, as European telephones do.
// Unlike μ-law it is a straight line below 1/A. Try 4 bits, where the ends of notes break up and cut out.
#effect
#include "biquad.mu"
#input x
#output y
#param bits 2 12 8
#param A 1 1000 87.6 log
#param gain 0 24 0 "dB"
#param mix 0 1 1

top = 1 + ln(A)
compress(v) = A*v/top for A*v < 1 | (1 + ln(A*v))/top otherwise
expand(c) = c*top/A for c*top < 1 | exp(c*top - 1)/A otherwise

// One bit is the sign. `gain` drives the coder towards clipping, and is taken off again afterwards.
steps = 2^(bits - 1) - 1
boost = 10^(gain/20)
coded(v) = sign(v)*expand(min(1, round(steps*compress(boost*abs(v)))/steps))/boost

// The error of a lopsided wave holds DC, which the highpass removes.
y(t) = x(t) + mix*gentleHighpass(coded(x(t)) - x(t), 10, t)
