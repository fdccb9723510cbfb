import fs from 'node:fs';
import { expect, test } from 'vitest';
import { scanScripts } from '../../../src/host/library/scan.ts';
import { scratchFolder } from '../../support/scratch.ts';

function folders(...files: string[]) {
  const at = scratchFolder(Object.fromEntries(files.map((file) => [file, file])));
  return { at, scan: (previous?) => scanScripts([at('user'), at('shipped')], previous) };
}

test('the user’s scripts hide shipped ones, and editors’ leftovers are no scripts', () => {
  const leftovers = ['.#a.ein', 'a.ein~', '._a.ein', '.a.ein.swp', 'folder.ein/x'].map((name) => `user/${name}`);
  const { scan } = folders(
    'user/organ.EIN',
    'user/lib/organ.ein',
    'shipped/organ.mu',
    'shipped/effects/echo.mu',
    ...leftovers,
  );
  const { files, hiding, problems } = scan();
  expect(Object.fromEntries([...files].map(([name, { source }]) => [name, source.text]))).toEqual({
    organ: 'user/organ.EIN',
    'lib/organ.ein': 'user/lib/organ.ein',
    echo: 'shipped/effects/echo.mu',
  });
  expect([[...hiding], [...problems]]).toEqual([['organ'], []]);
});

test('of two scripts with one name, the same one always wins and the other is reported', () => {
  const { at, scan } = folders('user/a.mu', 'user/a.ein');
  expect(scan().files.get('a').file).toBe('a.ein');
  expect([...scan().problems]).toEqual([
    `${at('user/a.mu')} is ignored, because a.ein has the same name. Rename one of them.`,
  ]);
});

test('a write that keeps the size and the time is still seen', () => {
  const { at, scan } = folders('user/a.ein', 'user/b.ein');
  fs.utimesSync(at('user/a.ein'), 1000, 1000);
  const before = scan();
  before.files.get('a').firstSeenMs = Number.POSITIVE_INFINITY;
  fs.writeFileSync(at('user/a.ein'), 'USER/A.EIN');
  fs.utimesSync(at('user/a.ein'), 1000, 1000);
  const after = scan(before);
  expect(after.files.get('a').source.text).toBe('USER/A.EIN');
  expect(after.files.get('b')).toBe(before.files.get('b'));
});
