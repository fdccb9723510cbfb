// Synthesizer strings: three pulse waves whose widths sway at different rates, after the μ thesis and Gordon Reid.
// The mod wheel adds vibrato, and pressure opens the filter. Try a cutoff of 500 with a resonance of 4 and a sweep of 3.
#param detune 0 30 7 "cents"
#param width 0.5 0.9 0.7           // the share of each cycle that a pulse is high
#param depth 0 1 0.6               // how far the widths sway
#param rate 0.1 10 2.4 log "Hz"
#param sub 0 1 0.45                // the third pulse, an octave down
#param cutoff 100 16000 2200 log "Hz"
#param resonance 0.5 8 0.8 log
#param sweep 0 4 1 "octaves"       // how far the envelope opens the filter
#param attack 0.005 8 0.35 log "s"
#param decay 0.05 20 4 log "s"
#param sustain 0 1 0.8
#param release 0.02 10 1.4 log "s"
#fx "ensemble"
#include "envelopes.mu"
#include "filters.mu"
#include "lfo.mu"
#include "oscillators.mu"
#output o

// Oscillator k starts at a random phase, and so does its sway, so no two notes are alike.
duty(k, speed, t) = width + 0.6 * (1 - width) * depth * triangleLfo(speed * rate, noise(k, 1), t)
place(k, ratio, t) = noise(k, 2) + phaseOf(ratio * withVibrato(freq, 35 * modwheel, 5.5, t), t)
pulse(k, ratio, speed, t) = pulseWave(place(k, ratio, t), ratio * freq, duty(k, speed, t))

// The sways keep the proportions of the thesis's 8, 7.5 and 6.15 Hz, which seldom line up.
section(t) = pulse(1, centsRatio(detune), 1, t) - pulse(2, centsRatio(-detune), 7.5 / 8, t)
           + sub * pulse(3, 0.5, 6.15 / 8, t)

// `cutoff` is for middle C. It follows the keys at half their pace, and never closes on the note itself.
envelope(t) = adsr(attack, decay, sustain, release, t)
restingHz = cutoff * keyTracking * 2^(velocity - 0.8 + 1.5 * pressure)
filterHz(t) = max(restingHz * (1 + (2^sweep - 1) * envelope(t)^2), 0.7 * freq)

o(t) = 0.028 * (0.4 + 0.6 * velocity) / resonance^0.25 * envelope(t) * svfLowpass(section(t), filterHz(t), resonance, t)
