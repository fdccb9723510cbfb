// An electric piano in FM, after Chowning: one pair of sines for the body, which barks when struck hard, and one for the tine.
// Try a tine of 1 for the glassy sound of the 1980s, or a tine of 0.1 and a tremolo of 0.7 for a suitcase piano.
#param bark 0 5 2.2                 // the body's index at full velocity
#param tine 0 1 0.4
#param decay 0.5 30 9 log "s"       // for middle C; it halves every two octaves up
#param release 0.03 5 0.22 log "s"
#param detune 0 12 2.5 "cents"
#param tremolo 0 1 0.15             // from speaker to speaker; the mod wheel adds to it
#param rate 0.5 10 4.2 log "Hz"
#include "envelopes.mu"
#include "lfo.mu"
#include "oscillators.mu"
#include "pan.mu"
#output l, r

seconds = decay / keyTracking
pair(angle, ratio, index) = sin(angle + index * sin(ratio * angle))

// The bark fades sooner than the note, and low keys have more of it.
barkIndex = safeIndex(bark * (0.2 + 0.8 * velocity^2) * min(1 / keyTracking, 1.7), freq, freq)
body(t) = expDecay(seconds, t) * pair(2 * pi * phase(t), 1, barkIndex * (0.25 + 0.75 * expDecay(0.5 * seconds, t)))

// The tine's ping is a modulator 14 times as high, gone in a moment. Its carrier rings on, a little sharp of the body.
tineIndex = safeIndex(4 * tine * velocity^2, freq, 14 * freq)
tineAngle(t) = 2 * pi * phaseOf(freq * centsRatio(detune), t)
ping(t) = expDecay(0.6 * seconds, t) * pair(tineAngle(t), 14, tineIndex * expDecay(0.1 * seconds + 0.1, t))

tone(t) = 0.075 * velocity^1.3 * audible(freq) * rise(0.0015, t) * expRelease(release, t) * (body(t) + 0.45 * ping(t))

// All notes swing together, as they would through one amplifier.
place(t) = 0.25 * keyPlace + 0.75 * min(tremolo + modwheel, 1) * sineLfo(rate, sharedStart(rate, t), t)
l(t) = panLeft(place(t)) * tone(t)
r(t) = panRight(place(t)) * tone(t)
