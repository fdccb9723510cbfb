// The ring modulator of Orfanidis's lab: the input times a cosine, which leaves only sums and differences.
// Try `track` at 1, where the carrier follows the keys and every note clangs alike.
#effect
#include "delays.mu"
#input x
#output y
#param carrier 20 5000 400 log "Hz"
#param track 0 1 0
#param mix 0 1 1

hz = min(carrier*(freq/440)^track, 0.45*sr)
cycle(n) = 0 for n <= 0 | (cycle(n-1) + hz/sr) % 1 otherwise

// A partial right at the carrier would come out as DC. The root of 2 keeps the power.
y(t) = dryWet(x(t), gentleHighpass(sqrt(2)*x(t)*cos(2*pi*cycle(t)), 10, t), mix)
