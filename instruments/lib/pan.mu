// Places a sound between the speakers at equal power. `place` is from -1 (left) to 1, and at 0 both gains are 1.

panLeft(place) = sqrt(1 - clamp(place, -1, 1))
panRight(place) = panLeft(-place)

// A place for this key: the bass on the left, as a pianist hears it.
keyPlace = clamp((note - 64) / 36, -1, 1)
