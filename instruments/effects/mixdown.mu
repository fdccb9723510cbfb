// The stereo mixdown of the μ thesis: half of each channel, for a single speaker.
// Try a `balance` of -1 or 1, which takes one channel alone.
#effect
#input left, right
#output mono
#param balance -1 1 0
#param level -24 12 0 "dB"

mono(t) = ((1 - balance)*left(t) + (1 + balance)*right(t))/2*10^(level/20)
