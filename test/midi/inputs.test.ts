import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { MidiInputs, scannerFor } from '../../src/midi/inputs.ts';
import type { Port } from '../../src/midi/port.ts';
import { plainPortName } from '../../src/midi/system-ports.ts';
import { scratchFolder } from '../support/scratch.ts';

function listening() {
  const log: string[] = [];
  const inputs = new MidiInputs({
    message: (bytes, source) => log.push(`${source}: ${bytes}`),
    lost: (source) => log.push(`lost ${source}`),
    portsChanged: (names) => log.push(`ports ${names}`),
    problem: (text) => log.push(text),
  });
  onTestFinished(() => inputs.choose(scannerFor('none')));
  return { inputs, log };
}

function keyboard(name: string, id = name) {
  const port = {
    id,
    name,
    busy: false,
    closed: 0,
    play: (..._bytes: number[]) => {},
    open(onBytes: (bytes: Uint8Array) => void) {
      if (port.busy) throw new Error('it is busy');
      port.play = (...bytes) => onBytes(Uint8Array.from(bytes));
      return { alive: true, close: () => port.closed++ };
    },
  };
  return port;
}

test('a keyboard plugged in late plays, is released when it goes, and plays again when it is back', () => {
  const { inputs, log } = listening();
  const [pads, keys, keysAgain] = [keyboard('Pads'), keyboard('Keys', 'Keys 24:0'), keyboard('Keys', 'Keys 28:0')];
  inputs.choose(() => [pads]);
  inputs.choose(() => [pads, keys]);
  keys.play(0x90, 60, 100);
  inputs.choose(() => [pads, keysAgain]);
  keysAgain.play(0x90, 62, 100);
  expect(log).toEqual(['ports Pads', 'ports Pads,Keys', '2: 144,60,100', 'lost 2', 'ports Pads,Keys', '2: 144,62,100']);
  expect([pads.closed, keys.closed]).toEqual([0, 1]);
});

test('a name takes only the ports that contain it, and waits for them', () => {
  const { inputs, log } = listening();
  const present: Port[] = [keyboard('Pads')];
  inputs.choose(scannerFor('station', () => present));
  inputs.poll();
  present.push(keyboard('KeyStation 88'));
  inputs.poll();
  expect(log).toEqual(['waiting for "station" to be plugged in', 'ports KeyStation 88']);
});

test('a busy port is reported once, and opened when it is free', () => {
  const { inputs, log } = listening();
  const keys = keyboard('Keys');
  keys.busy = true;
  inputs.choose(() => [keys]);
  inputs.poll();
  keys.busy = false;
  inputs.poll();
  expect(log).toEqual(['"Keys" cannot be opened: it is busy', 'ports Keys']);
});

test('only a keyboard that was sending active sensing is released for falling silent', () => {
  const { inputs, log } = listening();
  const [sensing, plain] = [keyboard('A'), keyboard('B')];
  inputs.choose(() => [sensing, plain]);
  for (let poll = 0; poll < 10; poll++) {
    if (poll % 2 === 0) sensing.play(0xfe);
    inputs.poll();
  }
  expect(log).toEqual(['ports A,B']);
  for (let poll = 0; poll < 10; poll++) inputs.poll();
  expect(log).toEqual(['ports A,B', 'lost 1']);
});

test.each([
  ['Keystation 88:Keystation 88 MIDI 1 24:0', 'Keystation 88 MIDI 1'],
  ['VMPK Output:out 129:0', 'VMPK Output: out'],
  ['IAC Driver Bus 1', 'IAC Driver Bus 1'],
])('%s is shown as %s', (systemName, shown) => {
  expect(plainPortName(systemName)).toBe(shown);
});

describe.skipIf(process.platform === 'win32')('raw:PATH', () => {
  test('a FIFO is read from one writer after another, and again once it is made anew', async () => {
    const fifo = scratchFolder()('midi');
    const { inputs, log } = listening();
    const write = (...bytes: number[]) => fs.writeFileSync(fifo, Buffer.from(bytes));
    inputs.choose(scannerFor(`raw:${fifo}`));
    for (const key of [60, 62]) {
      expect(log.at(-1)).toBe(`waiting for "${fifo}" to be plugged in`);
      execFileSync('mkfifo', [fifo]);
      inputs.poll();
      write(0x90, key);
      write(100);
      await expect.poll(() => log.at(-1), { timeout: 20_000 }).toBe(`1: 144,${key},100`);
      fs.rmSync(fifo);
      inputs.poll();
      expect(log.at(-3)).toBe('lost 1');
    }
  });

  test('an ordinary file is refused', () => {
    const file = scratchFolder({ 'song.mid': 'MThd' })('song.mid');
    const { inputs, log } = listening();
    inputs.choose(scannerFor(`raw:${file}`));
    expect(log).toEqual([`${file} is not a MIDI device or a FIFO`]);
  });
});
