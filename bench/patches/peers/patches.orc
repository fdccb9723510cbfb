; The same four patches from Csound's own opcodes. p4 is the frequency.
sr = 48000
ksmps = 128
nchnls = 1
0dbfs = 1

giSine ftgen 0, 0, 8192, 10, 1

instr organ
  aLow = oscili:a(1/2, 0.5*p4, giSine) + oscili:a(1/3, p4, giSine) + oscili:a(1/4, 1.5*p4, giSine)
  aMiddle = oscili:a(1/5, 2*p4, giSine) + oscili:a(1/6, 3*p4, giSine) + oscili:a(1/7, 4*p4, giSine)
  aHigh = oscili:a(1/8, 5*p4, giSine) + oscili:a(1/9, 6*p4, giSine) + oscili:a(1/10, 8*p4, giSine)
  out (aLow + aMiddle + aHigh) * linseg:a(0, 0.02, 0.002)
endin

instr string
  out pluck(0.002, p4, p4, 0, 1)
endin

instr fm
  kLevel expon 1, 4, exp(-1)
  out foscili(0.002 * kLevel, p4, 1, 3.5, 4 * kLevel, giSine)
endin

instr pad
  aFlat vco2 1, 0.997*p4, 2, 0.725 + lfo:k(0.125, 7, 1)
  aSharp vco2 1, 1.003*p4, 2, 0.725 + lfo:k(0.125, 5.9, 1)
  aLow vco2 1, 0.5*p4, 2, 0.725 + lfo:k(0.125, 4.3, 1)
  out (aFlat + aSharp + aLow) * linseg:a(0, 0.02, 0.001)
endin
