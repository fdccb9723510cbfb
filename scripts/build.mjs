// Compiles the library, and bundles the command and the page, into dist/, unless no source has changed since the last build.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

process.chdir(`${import.meta.dirname}/..`);

const COMPILED_FOLDERS = ['src', 'server'];
const STAMP = 'dist/.built';
const LIBRARY = 'dist/src/index.js';
const COMMAND = 'dist/bundle/einmu.cjs';
const PAGE = 'dist/web/index.html';

function filesIn(folder) {
  const entries = fs.existsSync(folder) ? fs.readdirSync(folder, { withFileTypes: true }) : [];
  return entries
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap((entry) => (entry.isDirectory() ? filesIn(`${folder}/${entry.name}`) : `${folder}/${entry.name}`));
}

function fingerprint() {
  const hash = createHash('sha256');
  for (const file of [
    'package.json',
    'tsconfig.json',
    ...[...COMPILED_FOLDERS, 'web', 'scripts', 'instruments'].flatMap(filesIn),
  ]) {
    hash.update(file).update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}

function run(packageName, command, ...args) {
  const folder = `node_modules/${packageName}`;
  if (!fs.existsSync(folder)) {
    // With -g, npm builds a git package without installing its tools.
    const remedy =
      process.env.npm_config_global === 'true'
        ? 'run "npm pack" on the git URL, or in a clone after "npm install", then "npm install -g" on the tarball'
        : 'run "npm install --include=dev"';
    console.error(`Building einmu needs ${packageName}: ${remedy}.`);
    process.exit(1);
  }
  const { bin } = JSON.parse(fs.readFileSync(`${folder}/package.json`, 'utf8'));
  // Progress goes to stderr, which leaves stdout to `npm pack --json` and its like.
  const { status } = spawnSync(process.execPath, [path.join(folder, bin[command]), ...args], { stdio: [0, 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** The compiler leaves behind what it made of a file that has since been deleted, and that would be packed. */
function removeOrphans() {
  for (const file of COMPILED_FOLDERS.flatMap((folder) => filesIn(`dist/${folder}`))) {
    if (!fs.existsSync(file.replace(/^dist\/(.*?)(\.d\.ts|\.js)$/, '$1.ts'))) fs.rmSync(file);
  }
}

const sources = fingerprint();
const isBuilt = [STAMP, LIBRARY, COMMAND, PAGE].every(fs.existsSync);
if (!isBuilt || fs.readFileSync(STAMP, 'utf8') !== sources) {
  fs.rmSync(STAMP, { force: true });
  if (!fs.existsSync(LIBRARY)) fs.rmSync('dist/.tsbuildinfo', { force: true });
  run('typescript', 'tsc', '-p', 'tsconfig.json');
  removeOrphans();
  run('vite', 'vite', 'build', 'web', '--logLevel', 'warn');
  await import('./bundle.mjs');
  await import('./prebuild.mjs');
  fs.writeFileSync(STAMP, sources);
}
