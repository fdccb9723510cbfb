// The chorus of the μ thesis: the input, and a copy whose delay sways, which sounds like a second player.
// Try the thesis's own 6 Hz, with `depth` at 0.0005 s.
#effect
#include "delays.mu"
#input l, r
#output left, right
#param rate 0.05 8 0.7 log "Hz"
#param depth 0 0.005 0.002 "s"
#param delay 0.006 0.04 0.012 log "s"
#param spread 0 180 120 "°"
#param mix 0 1 0.45

cycle(n) = 0 for n <= 0 | (cycle(n-1) + rate/sr) % 1 otherwise

// How many samples the copy is behind.
lag(side, n) = sr*clamp(
  eased(delay, 0.1, n) + eased(depth, 0.1, n)*sin(2*pi*(cycle(n) - side*eased(spread, 0.1, n)/360)), 0.001, 0.045)

x(side, n) = l(n) for side = 0 | r(n) otherwise
around(side, n, part) = cubicBetween(x(side, n+1), x(side, n), x(side, n-1), x(side, n-2), part)
copy(side, n) = around(side, n - floor(lag(side, n)), lag(side, n) % 1)

left(t) = dryWetAbove(l(t), copy(0, t), mix, 120, t)
right(t) = dryWetAbove(r(t), copy(1, t), mix, 120, t)
