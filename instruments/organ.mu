// A tonewheel organ, after Hammond: nine drawbars tap 91 geared wheels. The mod wheel speeds up the speaker.
// Try pulling out db9 for a whistle, or a percussion of 1 for jazz.
#param db1 0 8 8 steps cc 70
#param db2 0 8 8 steps cc 71
#param db3 0 8 8 steps cc 72
#param db4 0 8 6 steps cc 73
#param db5 0 8 0 steps cc 74
#param db6 0 8 0 steps cc 75
#param db7 0 8 0 steps cc 76
#param db8 0 8 0 steps cc 77
#param db9 0 8 0 steps cc 78
#param percussion 0 2 0 steps   // off, soft, normal
#param harmonic 2 3 3 steps
#param decay 0.25 4 1 log "s"   // Hammond's fast is 1, and slow is 4
#param click 0 1 0.4
#param swell 0 1 1 cc 11
#fx "scanner" "overdrive" "rotary"
#include "envelopes.mu"
#include "filters.mu"
#include "oscillators.mu"
#output o

// The gears, from C to B. They come close to equal temperament, and what is left over is part of the sound.
gear(k) = 85/104 for k = 0 | 71/82 for k = 1 | 67/73 for k = 2  | 35/36 for k = 3
        | 69/67  for k = 4 | 12/11 for k = 5 | 37/32 for k = 6  | 49/40 for k = 7
        | 48/37  for k = 8 | 11/8  for k = 9 | 67/46 for k = 10 | 54/35 otherwise

// The shaft turns 20 times a second. Teeth double with each octave, but the top seven wheels have 192.
teeth(w) = 2^ceil(w / 12) for w <= 84 | 192 otherwise
place(w) = (w - 1) % 12 for w <= 84 | w - 80 otherwise
wheelHz(w) = 20 * teeth(w) * gear(place(w))

// The wheel this many semitones above the key, folded back by octaves. Only keys under the manual reach wheels 1 to 12.
key = atStart(note, t)
lowest = 13 for key >= 36 | 1 otherwise
fold(w) = lowest + (w - lowest) % 12 for w < lowest | 91 - (91 - w) % 12 for w > 91 | w otherwise
wheel(semitones, t) = spin(fold(key - 23 + semitones), t)

// The wheels were turning before the key went down, so keys that share one find it in the same place.
keyHz = 440 * 2^((key - 69) / 12)
turns(t) = atStart(epoch * freq / bend, t) + phase(t)
spin(w, t) = audible(wheelHz(w) / keyHz * freq) * sin(2 * pi * wheelHz(w) / keyHz * turns(t) + w^2)

// 0 is off, and 1 to 8 rise by 3 dB each. The percussion borrows the last drawbar's contact.
bar(setting) = min(setting, 1) * 10^(3 * (setting - 8) / 20)
top = bar(db9) * max(1 - percussion, 0)
drawbars(t) = bar(db1) * wheel(-12, t) + bar(db2) * wheel(7, t)  + bar(db3) * wheel(0, t)
            + bar(db4) * wheel(12, t)  + bar(db5) * wheel(19, t) + bar(db6) * wheel(24, t)
            + bar(db7) * wheel(28, t)  + bar(db8) * wheel(31, t) + top * wheel(36, t)

// One envelope serves all keys. `phrase` starts again only once they have all been up, so legato notes get no ping.
pingLevel(t) = atStart(decayFactor(decay)^phrase, t) * expDecay(decay, t)
ping(t) = 1.4 * percussion * pingLevel(t) * ((3 - harmonic) * wheel(12, t) + (harmonic - 2) * wheel(19, t))

// The contacts close and open within milliseconds, and spit as they bounce.
contact(t) = min(t / ((0.005 - 0.004 * click) * sr), 1) * expRelease(0.02, t)
bounce(t) = expDecay(0.02, t) + 0.5 * (1 - gate) * expRelease(0.02, t)
pulled = sqrt((db1 + db2 + db3 + db4 + db5 + db6 + db7 + db8 + db9) / 24)
spit(t) = svfBandpass(6 * click * pulled * sqrt(sr / 48000) * bounce(t) * noise(t), 2200, 0.9, t)

// Closing the swell pedal takes 24 dB from the bass, and 14 more from the treble.
tone(t) = contact(t) * (drawbars(t) + ping(t)) + spit(t)
treble(t) = onePoleHighpass(tone(t), 600, t)
o(t) = 0.027 * 10^(24 * (swell - 1) / 20) * (tone(t) - 0.8 * (1 - swell) * treble(t))
