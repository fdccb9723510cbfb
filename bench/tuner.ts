// The pitch estimator's accuracy, speed of response and cost.
// Usage: tsx bench/tuner.ts [FOLDER]
// FOLDER holds recordings of single notes and a notes.tsv with the columns file, nominal_hz and reference_hz.
import fs from 'node:fs';
import path from 'node:path';
import { heardNotes, longestNote, PitchEstimator, type PitchReading } from '../src/analysis/pitch/index.ts';
import { centsBetween, centsToRatio } from '../src/tuning/notes.ts';
import { HUM_SHAPES, hum, noise, record, type Signal, string } from '../test/analysis/pitch/signals.ts';
import { readWav } from '../test/support/read-wav.ts';

interface Take {
  name: string;
  samples: Float64Array;
  rate: number;
  nominalHz: number;
  referenceHz: number;
}

const RATE = 44_100;
const OPEN_STRINGS_HZ = [82.41, 110, 146.83, 196, 246.94, 329.63];

const read = (samples: Float64Array, rate = RATE): PitchReading[] => new PitchEstimator(rate).push(samples);
const heard = (seconds: number, ...signals: Signal[]): PitchReading[] => read(record(seconds, RATE, ...signals));
const quantile = (values: number[], share: number): number =>
  values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(share * values.length))];
const offCents = (hz: number | null | undefined, fromHz: number): number =>
  hz ? Math.abs(centsBetween(hz, fromHz)) : Number.POSITIVE_INFINITY;
const between = (readings: PitchReading[], from: number, to: number): PitchReading[] =>
  readings.filter(({ time }) => time >= from && time <= to);
const spread = (values: number[], digits: number, unit: string): string =>
  `median ${quantile(values, 0.5).toFixed(digits)}, worst ${quantile(values, 1).toFixed(digits)} ${unit}`;
const print = (name: string, text: string): void => console.log(`${name.padEnd(34)}${text}`);

function takesIn(folder: string): Take[] {
  const [header, ...rows] = fs.readFileSync(path.join(folder, 'notes.tsv'), 'utf8').trim().split(/\r?\n/);
  return rows.map((row) => {
    const cell = (column: string): string => row.split('\t')[header.split('\t').indexOf(column)];
    const { rate, channels } = readWav(path.join(folder, cell('file')));
    const [nominalHz, referenceHz] = [Number(cell('nominal_hz')), Number(cell('reference_hz'))];
    return { name: cell('file'), samples: channels[0], rate, nominalHz, referenceHz };
  });
}

/** A frame is right within 50 cents of the note, and wrong with no reading. The pluck is at `atSeconds`. */
function score(title: string, takes: Take[], atSeconds: number): void {
  const scores = takes.map(({ name, samples, rate, nominalHz, referenceHz }) => {
    const readings = read(samples, rate).map((reading) => ({ ...reading, time: reading.time - atSeconds }));
    const isRight = ({ hz }: PitchReading): boolean => offCents(hz, nominalHz) < 50;
    const settled = between(readings, 0.4, 1.3).flatMap((reading) => (isRight(reading) ? (reading.hz ?? []) : []));
    return {
      name,
      isNamed: offCents(longestNote(heardNotes(readings))?.hz, nominalHz) < 50,
      frames: between(readings, 0.2, 1.5).map(isRight),
      strays: readings.filter((reading) => reading.hz !== null && !isRight(reading)).length,
      cents: offCents(quantile(settled, 0.5), referenceHz),
      firstMs: 1000 * (readings.find(isRight)?.time ?? Number.POSITIVE_INFINITY),
    };
  });
  const frames = scores.flatMap((each) => each.frames);
  const column = (name: 'cents' | 'firstMs'): number[] => scores.map((each) => each[name]);
  const flawed = scores.filter(({ frames, strays }) => strays > 0 || frames.includes(false));
  print(title, `${scores.filter(({ isNamed }) => isNamed).length} of ${scores.length} named rightly`);
  print('  frames right, 0.2 to 1.5 s', `${((100 * frames.filter(Boolean).length) / frames.length).toFixed(2)}%`);
  print('  readings of another note', String(scores.reduce((sum, { strays }) => sum + strays, 0)));
  print('  error', spread(column('cents'), 2, 'cents'));
  print('  first reading', spread(column('firstMs'), 0, 'ms'));
  if (flawed.length > 0) print('  with a wrong or missing frame', flawed.map(({ name }) => name).join(' '));
}

/** A second of room, then the take at a peak of -30 dB, over hum at -48 dB and hiss at -60 dB. */
function inRoom(take: Take, index: number): Take {
  const { samples, rate } = take;
  const room = record(1 + samples.length / rate, rate, hum(index % 2 ? 50 : 60, 0.004), noise(0.001, index + 1));
  const peak = samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
  for (const [n, sample] of samples.entries()) room[rate + n] += (0.0316 * sample) / peak;
  return { ...take, samples: room };
}

function stiffStrings(): void {
  const errors = Array.from({ length: 30 }, (_, step) => 27 * (4200 / 27) ** (step / 29)).map((hz) =>
    offCents(longestNote(heardNotes(heard(2, string(hz))))?.hz, hz),
  );
  print('Stiff strings, 27 to 4200 Hz', spread(errors, 4, 'cents'));
}

function noNote(): void {
  const hums = [50, 60].flatMap((hz) => Object.values(HUM_SHAPES).map((shape) => [hum(hz, 0.05, shape), noise(1e-4)]));
  const noises = [[], [1000], [100], [40, 40]].map((cutoffsHz, index) => [noise(0.1, index + 1, cutoffsHz)]);
  const readings = [[], ...hums, ...noises].flatMap((signals) => heard(4, ...signals));
  print('Silence, noise or hum', `${readings.filter(({ hz }) => hz !== null).length} readings in ${readings.length}`);
}

function response(): void {
  const centsPerSecond = 40;
  const lagsMs = OPEN_STRINGS_HZ.flatMap((hz) => {
    const cents = (seconds: number): number => centsPerSecond * Math.max(0, seconds - 0.5);
    return between(heard(2, string(hz, { cents })), 1, 2).map(
      (reading) => (1000 * offCents(reading.hz, hz * centsToRatio(cents(reading.time)))) / centsPerSecond,
    );
  });
  print('Lag behind a turning peg', spread(lagsMs, 0, 'ms'));
  const changesMs = OPEN_STRINGS_HZ.flatMap((first) =>
    OPEN_STRINGS_HZ.filter((second) => second !== first).map((second) => {
      const readings = heard(2, string(first), string(second, { at: 1 }));
      return 1000 * ((readings.findLast(({ hz }) => offCents(hz, second) > 50)?.time ?? 1) - 0.98);
    }),
  );
  print('To a new string, over the old', spread(changesMs, 0, 'ms'));
}

function cost(): void {
  const plucks = OPEN_STRINGS_HZ.map((hz, index) => string(hz, { at: 1 + index, mutedAt: 2 + index }));
  for (const rate of [8000, 44_100, 48_000, 96_000, 192_000]) {
    const samples = record(8, rate, ...plucks, hum(50, 0.004), noise(0.001));
    const before = process.cpuUsage();
    read(samples, rate);
    const { user, system } = process.cpuUsage(before);
    print(`CPU time at ${rate} Hz`, `${((user + system) / 8e4).toFixed(1)}% of a core`);
  }
}

if (process.argv[2]) {
  const takes = takesIn(process.argv[2]);
  score('Recordings', takes, 0);
  score('Recordings, quiet in a room', takes.map(inRoom), 1);
}
stiffStrings();
noNote();
response();
cost();
