import { expect, test } from 'vitest';
import { Access, isLoopback } from '../../server/access.ts';
import { reachableHosts } from '../../server/addresses.ts';
import { wholeMidiMessages } from '../../server/read-request.ts';

const TOKEN = 'open-sesame';
const statusOf = (token, headers, url = '/') =>
  new Access({ token, port: 7440, secure: false }).check({ headers, url })?.status ?? 200;

test.each([
  [{ host: 'localhost:7440' }, 200],
  [{ host: '[::1]:7440', origin: 'http://[::1]:7440' }, 200],
  [{ host: '127.0.0.1:7440', origin: 'http://localhost:7440' }, 200],
  [{ host: 'localhost:9000', origin: 'http://localhost:9000' }, 200],
  [{}, 403],
  [{ host: 'localhost.elsewhere.example:7440' }, 403],
  [{ host: '127.0.0.1.elsewhere.example' }, 403],
  [{ host: 'elsewhere.example@localhost' }, 403],
  [{ host: 'elsewhere.example:7440', origin: 'http://elsewhere.example:7440' }, 403],
  [{ host: 'localhost:7440', origin: 'http://localhost:3000' }, 403],
  [{ host: 'localhost:7440', origin: 'null' }, 403],
  [{ host: 'localhost:7440', origin: '' }, 403],
])('without a token, %j gets %i', (headers, status) => {
  expect(statusOf(null, headers)).toBe(status);
});

test.each([
  [{}, `/?token=${TOKEN}`, 200],
  [{ authorization: `Bearer ${TOKEN}` }, '/', 200],
  [{ cookie: `other=1; einmu-7440=${TOKEN}`, origin: 'https://box.local:8080' }, '/?token=stale', 200],
  [{}, '/', 401],
  [{}, '/?token=', 401],
  [{}, `/?token=${TOKEN}x`, 401],
  [{ cookie: `einmu-7441=${TOKEN}` }, '/', 401],
  [{ cookie: `einmu-7440=${TOKEN}`, origin: 'http://elsewhere.example' }, '/', 403],
])('with a token, %j at %s gets %i', (headers, url, status) => {
  expect(statusOf(TOKEN, { host: 'box.local:8080', ...headers }, url)).toBe(status);
});

test('every address but loopback counts as remote', () => {
  expect(['127.0.0.1', '127.0.0.2', '::1', 'LocalHost'].every(isLoopback)).toBe(true);
  expect(['0.0.0.0', '::', '192.168.1.2', 'box', ''].some(isLoopback)).toBe(false);
});

test('the address for a phone is on a real network, not a bridge', () => {
  const at = (address, internal = false) => [{ address, internal, family: 'IPv4' }];
  const interfaces = () => ({ lo: at('127.0.0.1', true), docker0: at('172.17.0.1'), wlan0: at('192.168.1.2') });
  expect(reachableHosts('0.0.0.0', interfaces)).toEqual(['192.168.1.2', '172.17.0.1']);
});

test('MIDI from a client must be whole messages', () => {
  expect(wholeMidiMessages([0x90, 60, 0xf8, 100, 62, 100])).toEqual([[0xf8], [0x90, 60, 100], [0x90, 62, 100]]);
  expect(wholeMidiMessages([0xf0, 0x7e, 0xf7])).toEqual([[0xf0, 0x7e, 0xf7]]);
  expect(wholeMidiMessages([0xfe])).toEqual([[0xfe]]);
  for (const bad of [
    [60],
    [0x90],
    [0x90, 60],
    [0x90, 200, 100],
    [0x90, 60, 200],
    [0xf0, 1],
    [0x90, 60, 100, 62],
    [0x90, 0xf8],
  ]) {
    expect(() => wholeMidiMessages(bad), String(bad)).toThrow('not whole MIDI messages');
  }
});
