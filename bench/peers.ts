// Times the patches in native Faust and in Csound, in nanoseconds for each voice and sample.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { keyToHz } from '../src/tuning/notes.ts';
import { RATE } from '../test/support/play.ts';
import { BLOCKS_PER_ROUND, keyOf, PATCH_FOLDER, ROUNDS } from './chord.ts';
import { SCRATCH } from './live/surroundings.ts';

export interface Peer {
  name: string;
  commands: string[];
  /** Its Debian packages. */
  packages: string;
  nanoseconds(patch: string, voices: number): number;
}

const FOLDER = path.join(PATCH_FOLDER, 'peers');
const FAUST_MODES = [[], ['-double'], ['-vec']];
const CSOUND_SECONDS = { short: 1, long: 11 };
const CSOUND_RUNS = 3;

const pitches = (voices: number): number[] => Array.from({ length: voices }, (_, voice) => keyToHz(keyOf(voice)));

function faust(patch: string, voices: number): number {
  const host = path.join(SCRATCH, 'faust-host');
  const times = FAUST_MODES.map((mode) => {
    execFileSync('faust', [
      ...mode,
      '-pn',
      patch,
      path.join(FOLDER, 'patches.dsp'),
      '-o',
      path.join(SCRATCH, 'patch.h'),
    ]);
    execFileSync('g++', [
      '-O3',
      '-march=native',
      '-ffast-math',
      '-w',
      '-I',
      SCRATCH,
      path.join(FOLDER, 'faust-host.cpp'),
      '-o',
      host,
    ]);
    return Number(execFileSync(host, [ROUNDS, BLOCKS_PER_ROUND, ...pitches(voices)].map(String), { encoding: 'utf8' }));
  });
  return Math.min(...times);
}

/** A long run less a short one, so that starting up cancels. */
function csound(patch: string, voices: number): number {
  const score = path.join(SCRATCH, 'chord.sco');
  // `pluck` is the name of an opcode.
  const instrument = patch === 'pluck' ? 'string' : patch;
  const milliseconds = (seconds: number): number => {
    fs.writeFileSync(
      score,
      pitches(voices)
        .map((hz) => `i "${instrument}" 0 ${seconds} ${hz}\n`)
        .join(''),
    );
    const runs = Array.from({ length: CSOUND_RUNS }, () => {
      const start = performance.now();
      execFileSync('csound', ['--nosound', '--nodisplays', '-m0', path.join(FOLDER, 'patches.orc'), score], {
        stdio: 'pipe',
      });
      return performance.now() - start;
    });
    return Math.min(...runs);
  };
  const { short, long } = CSOUND_SECONDS;
  return (1e6 * (milliseconds(long) - milliseconds(short))) / ((long - short) * RATE * voices);
}

export const PEERS: Peer[] = [
  { name: 'Faust', commands: ['faust', 'g++'], packages: 'faust g++', nanoseconds: faust },
  { name: 'Csound', commands: ['csound'], packages: 'csound', nanoseconds: csound },
];

export const isInstalled = ({ commands }: Peer): boolean =>
  commands.every((command) => !spawnSync(command, ['--version']).error);
