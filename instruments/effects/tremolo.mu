// The tremolo of Orfanidis's lab: the input times 1 + depth*cos, at constant power.
// Try a `spread` of 180° and some `chop`, for an electric piano's stereo panning.
#effect
#input l, r
#output left, right
#param rate 0.1 20 5 log "Hz"
#param depth 0 1 0.5
#param chop 0 1 0
#param spread 0 180 0 "°"

cycle(n) = 0 for n <= 0 | (cycle(n-1) + rate/sr) % 1 otherwise

// `chop` bends the cosine towards a square with rounded corners.
edge = 50*chop^2
squared(c) = c*sqrt((1 + edge)/(1 + edge*c^2))
meanSquare = sqrt(1 + edge)/(1 + sqrt(1 + edge))
gain(cycles) = (1 + depth*squared(cos(2*pi*cycles)))/sqrt(1 + depth^2*meanSquare)

left(t) = l(t)*gain(cycle(t))
right(t) = r(t)*gain(cycle(t) - spread/360)
