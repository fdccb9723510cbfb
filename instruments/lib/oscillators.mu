// Oscillators that do not alias. `p` is a phase in cycles, such as phase(t), and `hz` is how fast it advances.
// Each corner of a wave is rounded over four samples by a cubic B-spline, after Välimäki, Pekonen and Nam.

// Cycles of `hz` since the note began. Unlike `ratio * phase(t)`, it stays smooth while a knob moves the ratio.
phaseOf(hz, n) = 0 for n <= 0 | phaseOf(hz, n - 1) + hz / sr otherwise

// The ratio of frequencies that an interval in cents makes.
centsRatio(cents) = 2^(cents / 1200)

// 1 at middle C, and twice as much two octaves up. Unlike `note`, it follows a glide and the tuning.
keyTracking = sqrt(freq / 261.6256)

// 1 for a partial that the sample rate can carry, fading to 0 just under half the rate.
audible(hz) = clamp(20 * (0.49 - hz / sr), 0, 1)

// An FM index, lowered where its sidebands would fold back at more than about -60 dB.
safeIndex(index, carrierHz, modulatorHz) = min(index, indexForSidebands(max(sr / 2 - carrierHz, 0) / modulatorHz))
indexForSidebands(room) = room^2 / (room + 12)

// What rounding takes from a step of 1, this many samples away from it.
roundedStep(samples) = (max(2 - samples, 0)^4 - 4 * max(1 - samples, 0)^4) * (1 / 24) for samples < 2 | 0 otherwise

// What rounding adds to a corner where the slope grows by 1 a sample.
roundedCorner(samples) = (max(2 - samples, 0)^5 - 4 * max(1 - samples, 0)^5) * (1 / 120) for samples < 2 | 0 otherwise

// From -0.5 to 0.5: how far p is past the nearest whole cycle.
cycleOffset(p) = p - floor(p + 0.5)

// Rises from -1 to 1, and drops at each whole p.
sawWave(p, hz) = audible(hz) * (2 * cycleOffset(p) - sawDrop(cycleOffset(p) * (sr / hz)))
sawDrop(samples) = 1 - 2 * roundedStep(|samples|) for samples >= 0 | 2 * roundedStep(|samples|) - 1 otherwise

// High for the first `duty` of each cycle, 2 from bottom to top, and with no DC at any duty.
pulseWave(p, hz, duty) = sawWave(p - duty, hz) - sawWave(p, hz)

// -1 at each whole p, and 1 halfway between.
triangleWave(p, hz) = audible(hz) * triangleSide(|cycleOffset(p)|, sr / hz)
triangleSide(offset, period) =
  4 * offset - 1 + 8 / period * (roundedCorner(offset * period) - roundedCorner((0.5 - offset) * period))
