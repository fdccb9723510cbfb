import { spawnSync } from 'node:child_process';
import path from 'node:path';

export const COMMAND = path.join(import.meta.dirname, '../../dist/bundle/einmu.cjs');

/** Runs the built command in `folder`, which is also its home. */
export function einmu(folder: string, ...args: string[]) {
  const env = { ...process.env, HOME: folder, USERPROFILE: folder, EINMU_INSTRUMENTS: '', EINMU_DEBUG: '' };
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMAND, ...args], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}
