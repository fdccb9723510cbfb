// The same four patches from Faust's own libraries. Each is compiled with `faust -pn NAME`.
import("stdfaust.lib");
hz = nentry("hz", 440, 20, 20000, 0.01);
attack = min(ba.time / (0.02 * ma.SR), 1);

ratios = (0.5, 1, 1.5, 2, 3, 4, 5, 6, 8);
organ = sum(bar, 9, os.oscrs(ba.take(bar + 1, ratios) * hz) / (bar + 2)) * 0.002 * attack;

period = ma.SR / hz;
burst = no.noise * (ba.time < period) * 0.002;
pluck = (+(burst) <: (_ + _') * 0.4998) ~ de.fdelay1a(4096, period - 1.5);

level = (1 - 1') : + ~ *(exp(-1 / (4 * ma.SR)));
table(turns) = rdtable(65536, os.sinwaveform(65536), int(65536 * turns) & 65535);
fm = 0.002 * level * table(os.lf_sawpos(hz) + 4 / (2 * ma.PI) * level * os.oscrs(3.5 * hz));

voice(ratio, swayHz) = os.pulsetrain(ratio * hz, 0.725 + 0.125 * os.lf_triangle(swayHz));
pad = (voice(0.997, 7) + voice(1.003, 5.9) + voice(0.5, 4.3)) * 0.001 * attack;
