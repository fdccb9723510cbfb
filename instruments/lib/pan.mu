// Places a sound between the speakers at equal power. `place` is from -1 (left) to 1, and at 0 both gains are 1.
#include "envelopes.mu"

panLeft(place) = sqrt(1 - clamp(place, -1, 1))
panRight(place) = panLeft(-place)

// A place for the key that began the note: the bass on the left, as a pianist hears it.
keyPlace = clamp((atStart(note, t) - 64) / 36, -1, 1)
