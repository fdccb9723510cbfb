import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_SYSEX_BYTES, MidiParser } from '../../src/midi/parser.ts';

function parse(...chunks: Iterable<number>[]) {
  const messages: string[] = [];
  const parser = new MidiParser((message) => messages.push(Buffer.from(message).toString('hex')));
  for (const chunk of chunks) parser.push(chunk);
  return messages.join(' ');
}

test.each([
  ['running status', '903c64 4064 3c00', '903c64 904064 903c00'],
  ['running status with one data byte', 'c005 06 d140 41', 'c005 c006 d140 d141'],
  ['real-time bytes inside a message', '90 f8 3c fe 64 40 fa 64', 'f8 fe 903c64 fa 904064'],
  ['data before any status', '3c64 903c64', '903c64'],
  ['a message cut short', '903c b04000', 'b04000'],
  ['SysEx with a clock inside', 'f07e f8 01f7', 'f8 f07e01f7'],
  ['SysEx ended by a status', 'f07e01 903c64', 'f07e01f7 903c64'],
  ['SysEx ends running status', '903c64 f001f7 4064', '903c64 f001f7'],
  ['system common ends running status', '903c64 f20102 4064 f105 06 f6 07', '903c64 f20102 f105 f6'],
  ['a stray end mark', 'f7 903c64', '903c64'],
])('%s', (_, bytes, messages) => {
  expect(parse(Buffer.from(bytes.replaceAll(' ', ''), 'hex'))).toBe(messages);
});

test('an endless SysEx is dropped, and the next note plays', () => {
  expect(parse([0xf0], new Uint8Array(3 * MAX_SYSEX_BYTES), [0xf7, 0x90, 60, 100])).toBe('903c64');
});

test('where the stream is cut makes no difference', () => {
  const property = fc.property(fc.uint8Array({ maxLength: 60 }), fc.nat(60), (bytes, cut) => {
    expect(parse(bytes.subarray(0, cut), bytes.subarray(cut))).toBe(parse(bytes));
  });
  fc.assert(property, { seed: 1 });
});
