// Installs the dependencies unless they already match the lock file, so that `npm start` is quick and works offline.
// Plain JavaScript, since it runs before there is a compiler.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

process.chdir(`${import.meta.dirname}/..`);

function packagesIn(lockFile) {
  return fs.existsSync(lockFile) ? JSON.parse(fs.readFileSync(lockFile, 'utf8')).packages : {};
}

const installed = packagesIn('node_modules/.package-lock.json');
// An optional package is absent on the wrong system, or with no C++ compiler. Trying again would not help.
const isCurrent = Object.entries(packagesIn('package-lock.json')).every(
  ([folder, { version, optional }]) =>
    folder === '' || installed[folder]?.version === version || (optional && !installed[folder]),
);

if (!isCurrent) {
  // naudiodon2 compiles against Node's headers. Left alone, node-gyp downloads them even when Node came with its own.
  const nodeFolder = path.join(process.execPath, '../..');
  if (!process.env.npm_config_nodedir && fs.existsSync(path.join(nodeFolder, 'include/node/node_api.h'))) {
    process.env.npm_package_config_node_gyp_nodedir ??= nodeFolder;
  }
  const { status } = spawnSync('npm install --include=dev --no-audit --no-fund', { shell: true, stdio: 'inherit' });
  process.exitCode = status ?? 1;
}
