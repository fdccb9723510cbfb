import { describe, expect, test } from 'vitest';
import { JitterBuffer } from '../../web/sound/jitter-buffer.ts';

const PACKET = 128;
const QUANTUM = 128;

/** Plays a tone through a simulated network, on a sender's clock that is `ppm` fast. Low rates keep it quick. */
function stream({
  seconds,
  ppm = 0,
  lateMs = (_time) => 0,
  rate = 8000,
  outputRate = rate,
  hz = 220,
  level = (_time) => 0.5,
  outputStalled = (_time) => false,
}) {
  const buffer = new JitterBuffer(rate, outputRate);
  const left = new Float32Array(Math.floor((seconds * outputRate) / QUANTUM) * QUANTUM);
  const right = new Float32Array(QUANTUM);
  const reports = [];
  let sent = 0;
  const sentAt = () => (sent + PACKET) / rate / (1 + ppm / 1e6);
  let arrival = sentAt();
  for (let frame = 0; frame < left.length; frame += QUANTUM) {
    while (arrival <= frame / outputRate) {
      const sample = (index) => level(sent / rate) * Math.sin((2 * Math.PI * hz * (sent + (index >> 1))) / rate);
      buffer.write(Float32Array.from({ length: 2 * PACKET }, (_, index) => sample(index)));
      sent += PACKET;
      arrival = sentAt() + lateMs(sentAt()) / 1000;
    }
    if (!outputStalled(frame / outputRate)) buffer.read([left.subarray(frame, frame + QUANTUM), right]);
    reports[Math.floor(frame / outputRate)] = { ...buffer.report };
  }
  return {
    reports,
    last: reports.at(-1),
    from: (second, length = 1) => left.subarray(second * outputRate, (second + length) * outputRate),
  };
}

function jitter(mostMs) {
  let seed = 1;
  return () => {
    seed = (seed * 16_807) % 2_147_483_647;
    return (mostMs * seed) / 2_147_483_647;
  };
}

function centsFrom(hz, samples, rate) {
  const crossings = [];
  for (let i = 1; i < samples.length; i++) {
    if (samples[i - 1] < 0 && samples[i] >= 0) crossings.push(i - samples[i] / (samples[i] - samples[i - 1]));
  }
  return 1200 * Math.log2(((crossings.length - 1) * rate) / (crossings.at(-1) - crossings[0]) / hz);
}

const largestStep = (samples) =>
  samples.reduce((most, sample, i) => Math.max(most, Math.abs(sample - (samples[i - 1] ?? sample))), 0);

describe('under clock drift', () => {
  test.each([-1000, -100, 100, 1000])('%i ppm for four minutes causes no dropout, delay or sour note', (ppm) => {
    const { reports, last, from } = stream({ seconds: 240, ppm, lateMs: jitter(4) });
    expect(last.dropouts).toBe(reports[20].dropouts);
    expect(last.dropouts).toBeLessThanOrEqual(1);
    expect(last.bufferedSeconds).toBeLessThan(0.04);
    for (let second = 60; second < 239; second += 7) {
      expect(Math.abs(centsFrom(220 * (1 + ppm / 1e6), from(second), 8000))).toBeLessThan(3.5);
    }
    // The tone's own steepest step is 0.086, so nothing was skipped.
    expect(largestStep(from(20, 219))).toBeLessThan(0.09);
  });

  test('at 48 kHz it finds the drift, and holds the pitch within half a cent and the delay under 10 ms', () => {
    const { last, from } = stream({ seconds: 50, ppm: 200, rate: 48_000, lateMs: jitter(2) });
    expect(last.dropouts).toBe(0);
    expect(Math.abs(last.drift * 1e6 - 200)).toBeLessThan(50);
    expect(last.bufferedSeconds).toBeLessThan(0.01);
    expect(Math.abs(centsFrom(220, from(48), 48_000))).toBeLessThan(0.5);
  });
});

describe('on an uneven network', () => {
  test('it grows to cover heavy jitter, and shrinks again once that has passed', () => {
    const rough = jitter(90);
    const { reports, last } = stream({ seconds: 180, lateMs: (time) => (time > 10 && time < 50 ? rough() : 0) });
    expect(reports[49].bufferedSeconds).toBeGreaterThan(0.04);
    expect(last.dropouts).toBe(reports[25].dropouts);
    expect(last.bufferedSeconds).toBeLessThan(0.025);
  });

  test('a stall of a second is one dropout, with no click and no lasting delay', () => {
    const { reports, last, from } = stream({
      seconds: 9,
      hz: 50,
      lateMs: (time) => (time > 5 && time < 6 ? 1000 * (6 - time) : 0),
    });
    expect(last.dropouts).toBe(1);
    expect(Math.max(...from(5.3, 0.5).map(Math.abs))).toBe(0);
    expect(largestStep(from(1, 7))).toBeLessThan(0.06);
    expect(reports[7].bufferedSeconds).toBeLessThan(0.05);
  });

  test('stalls before the first note are soon forgotten, and stalls under music are not', () => {
    const lateMs = (time) => (time > 1 && time < 4 && time % 1 < 0.2 ? 1000 * (0.2 - (time % 1)) : 0);
    const afterStalls = (level) => stream({ seconds: 18, rate: 48_000, level, lateMs }).last;
    expect(afterStalls(() => 0.5).bufferedSeconds).toBeGreaterThan(0.03);
    expect(afterStalls(() => 0).bufferedSeconds).toBeLessThan(0.01);
  });

  test('a stall of the browser’s own output leaves no delay', () => {
    const { last } = stream({ seconds: 4, rate: 48_000, outputStalled: (time) => time > 2.1 && time < 2.4 });
    expect(last.bufferedSeconds).toBeLessThan(0.015);
  });

  test('in silence it drops its spare delay at once', () => {
    // The first packets come 30 ms late, and the rest on time.
    const afterLateStart = (level) =>
      stream({ seconds: 3, rate: 48_000, level, lateMs: (time) => (time < 0.5 ? 30 : 0) }).last;
    expect(afterLateStart(() => 0.5).bufferedSeconds).toBeGreaterThan(0.03);
    expect(afterLateStart(() => 0).bufferedSeconds).toBeLessThan(0.015);
  });
});

test('between rates, a 15 kHz tone keeps its pitch and level, with errors under -60 dB', () => {
  const samples = stream({ seconds: 1, rate: 48_000, outputRate: 44_100, hz: 15_000 }).from(0.1, 0.1);
  const turn = 2 * Math.cos((2 * Math.PI * 15_000) / 44_100);
  // Any sine of that frequency satisfies this recurrence exactly.
  const errors = samples.subarray(2).map((sample, i) => Math.abs(sample - turn * samples[i + 1] + samples[i]));
  expect(20 * Math.log10(Math.max(...errors) / 0.5)).toBeLessThan(-60);
  expect(Math.abs(20 * Math.log10(Math.max(...samples) / 0.5))).toBeLessThan(0.1);
});
