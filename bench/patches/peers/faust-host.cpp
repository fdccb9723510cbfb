// Plays one voice of the patch for each frequency given, and prints the least nanoseconds a voice takes for a sample.
// Usage: host ROUNDS BLOCKS HZ...
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

#include "faust/dsp/dsp.h"
#include "faust/gui/MapUI.h"
#include "faust/gui/meta.h"
#include "patch.h"

constexpr int RATE = 48000;
constexpr int FRAMES = 128;

int main(int argc, char **argv) {
  const int rounds = atoi(argv[1]), blocks = atoi(argv[2]);
  std::vector<mydsp> voices(argc - 3);
  for (size_t i = 0; i < voices.size(); i++) {
    MapUI controls;
    voices[i].init(RATE);
    voices[i].buildUserInterface(&controls);
    controls.setParamValue("hz", atof(argv[3 + i]));
  }
  float own[FRAMES], bus[FRAMES], *channels = own;
  double least = 1e9, power = 0;
  for (int round = 0; round < rounds; round++) {
    const auto start = std::chrono::steady_clock::now();
    for (int block = 0; block < blocks; block++) {
      std::fill_n(bus, FRAMES, 0.f);
      for (auto &voice : voices) {
        voice.compute(FRAMES, nullptr, &channels);
        for (int i = 0; i < FRAMES; i++) bus[i] += own[i];
      }
      power += bus[block % FRAMES] * bus[block % FRAMES];
    }
    const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
    least = std::min(least, took.count() / (double(blocks) * FRAMES * voices.size()));
  }
  if (!(power > 0)) return 1;
  printf("%f\n", least);
}
