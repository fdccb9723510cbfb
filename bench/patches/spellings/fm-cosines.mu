#output o
level(t) = 0.7788^(t/sr)
o(t) = 0.002 * level(t) * cos(2*pi*phase(t) + 4 * level(t) * cos(7*pi*phase(t)))
