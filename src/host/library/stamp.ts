import fs from 'node:fs';

/** Changes when a file is written, replaced, created or deleted. */
export function stampOf(file: string): string {
  try {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    return stats ? `${stats.ino}:${stats.size}:${stats.mtimeMs}` : 'absent';
  } catch {
    return 'unreachable';
  }
}
