// Slow waves from -1 to 1, for moving other things. `start` is the phase, in cycles, at which the note finds them.
// Their rates can be turned while they run. Pass t as n.
#include "envelopes.mu"
#include "oscillators.mu"

// A `start` that puts every voice in step, as if one oscillator had always been running.
sharedStart(hz, n) = atStart(hz * clock / sr, n)

sineLfo(hz, start, n) = sin(2 * pi * (start + phaseOf(hz, n)))

// In step with the sine: 0 at a phase of 0, and rising.
triangleLfo(hz, start, n) = 4 * |cycleOffset(start + phaseOf(hz, n) + 0.25)| - 1

// Each edge takes 2 ms, so that it does not click.
squareLfo(hz, start, n) = clamp(triangleLfo(hz, start, n) * max(250 / hz, 1), -1, 1)

// Wanders smoothly to a new random value, `hz` times a second. Each whole `seed` takes its own path.
randomLfo(hz, seed, n) = randomPath(phaseOf(hz, n), seed)
randomPath(p, seed) = noise(p, seed) + (noise(p + 1, seed) - noise(p, seed)) * (p % 1)^2 * (3 - 2 * (p % 1))

// A frequency that swings by this many cents each way. Give it to phaseOf().
withVibrato(hz, cents, rateHz, n) = hz * (1 + ln(2) / 1200 * cents * sineLfo(rateHz, 0, n))
