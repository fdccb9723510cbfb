// The compressor of the μ thesis: it measures the RMS level, and turns down what is over the threshold.
// Both channels get one gain, so the image stays put. Try a slow `attack` on plucks, which lets the pick through.
#effect
#input l, r
#output left, right
#param threshold -60 0 -24 "dB"
#param ratio 1 20 3 log
#param knee 0 24 6 "dB"
#param attack 0.001 0.2 0.01 log "s"
#param release 0.02 2 0.15 log "s"
#param makeup 0 24 3 "dB"

window = round(0.01*sr)
level(n) = 10*log(1e-12 + SUM(i = n - window + 1 to n)(l(i)^2 + r(i)^2)/(2*window))

// In dB. The knee is a parabola that joins the two straight lines.
excess(over) = 0    for over <= -knee/2
             | over for over >= knee/2
             | (over + knee/2)^2/(2*knee) otherwise
wanted(n) = excess(level(n) - threshold)*(1 - 1/ratio)

// The cut goes 63% of the way in `attack` seconds, and comes back likewise in `release`.
follow(now, goal) = now + (goal - now)*(1 - exp(-1/(attack*sr)))  for goal > now
                  | now + (goal - now)*(1 - exp(-1/(release*sr))) otherwise
cut(n) = 0 for n < 0 | follow(cut(n-1), wanted(n)) otherwise
gain(n) = exp((makeup - cut(n))*(ln(10)/20))

left(t) = l(t)*gain(t)
right(t) = r(t)*gain(t)
