// Envelopes. Times are in seconds, and a decay or a release is the time to fall by 60 dB. Pass t as n.
// Each keeps its own level, so turning a time's knob changes the slope and never makes a jump.

// What to multiply by on each sample, to fall by 60 dB in `seconds`.
decayFactor(seconds) = exp(-6.907755 / (seconds * sr))

// Falls from 1, on the samples where `running` is 1 or more.
decayWhile(seconds, running, n) = 1 for n <= 0
                                | decayWhile(seconds, running, n - 1) * decayFactor(seconds) for running >= 1
                                | decayWhile(seconds, running, n - 1) otherwise

// Falls from 1 as the note starts.
expDecay(seconds, n) = decayWhile(seconds, 1, n)

// 1 while the note is held, then falls. A script that uses it ends its own voices.
expRelease(seconds, n) = decayWhile(seconds, 1 - gate, n)

// A straight line from 0 to 1, which stops climbing if the note is released.
rise(seconds, n) = 0 for n <= 0 | min(rise(seconds, n - 1) + gate / (seconds * sr), 1) otherwise

// The attack is rounded, like a charging capacitor. `sustain` is a level from 0 to 1.
adsr(attack, decay, sustain, release, n) =
  rise(attack, n) * (2 - rise(attack, n))
  * (sustain + (1 - sustain) * decayWhile(decay, rise(attack, n), n))
  * expRelease(release, n)

// Follows x from 0, closing the gap by 60 dB in `seconds`.
smooth(x, seconds, n) = 0 for n < 0 | x + decayFactor(seconds) * (smooth(x, seconds, n - 1) - x) otherwise

// The value that x had as the note started.
atStart(x, n) = x for n <= 0 | atStart(x, n - 1) otherwise
