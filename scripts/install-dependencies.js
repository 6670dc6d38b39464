// Installs the packages that the lock file names, unless they are there, so that `npm start` and `npm test`
// work on a fresh clone. It runs before any of them is installed, so it imports only Node's own modules.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));

function readJson(path) {
  return JSON.parse(readFileSync(join(root, path), 'utf8'));
}

function isInstalled([folder, { version, optional }]) {
  // An optional package may be for another system.
  if (folder === '' || optional) return true;
  const manifest = join(folder, 'package.json');
  return existsSync(join(root, manifest)) && readJson(manifest).version === version;
}

if (!Object.entries(readJson('package-lock.json').packages).every(isInstalled)) {
  console.error('Installing the dependencies.');
  // npm hands its settings to its scripts, and those of a global install or a dry run must not apply here.
  const command =
    'npm install --no-save --include=dev --ignore-scripts --no-audit --no-fund ' +
    '--global=false --location=project --prefix=. --dry-run=false';
  // Through a shell, since npm is a batch file on Windows. Standard output is left to the script that follows.
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  process.exitCode = status ?? 1;
}
