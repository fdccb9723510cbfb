// A sound's outline, a column at a time.
import type { WaveformChannel, WaveformResult } from './results.ts';
import { decibels, framesOf, type Samples, type Sound, type Span } from './sound.ts';

function outline(samples: Samples, columns: number): WaveformChannel {
  const [min, max, rms]: number[][] = [[], [], []];
  let [peak, sum, energy] = [0, 0, 0];
  for (let column = 0; column < columns; column++) {
    const from = Math.floor((column * samples.length) / columns);
    const to = Math.floor(((column + 1) * samples.length) / columns);
    let [low, high, squares] = [Infinity, -Infinity, 0];
    for (let frame = from; frame < to; frame++) {
      const sample = samples[frame];
      if (sample < low) low = sample;
      if (sample > high) high = sample;
      sum += sample;
      squares += sample * sample;
    }
    min.push(low);
    max.push(high);
    rms.push(Math.sqrt(squares / (to - from)));
    peak = Math.max(peak, high, -low);
    energy += squares;
  }
  const rmsDb = decibels(Math.sqrt(energy / samples.length));
  return { min, max, rms, peakDb: decibels(peak), rmsDb, mean: sum / samples.length };
}

export function waveformOf(sound: Sound, options: Span & { columns?: number } = {}): WaveformResult {
  const [from, to] = framesOf(sound, options);
  const columns = Math.min(options.columns ?? 1000, to - from);
  return {
    kind: 'waveform',
    rate: sound.rate,
    fromSeconds: from / sound.rate,
    toSeconds: to / sound.rate,
    channels: sound.channels.map((channel) => outline(channel.subarray(from, to), columns)),
  };
}
