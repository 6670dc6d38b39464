/**
 * Tells cheaply whether ldpc-forge itself has changed on disk. Reading its hundreds of modules would take too long,
 * so, as git does for its index, this compares what the file system says of each file. That includes the time of the
 * last change of status, which no program can set back. As in fingerprints, a package counts by its package.json.
 */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sha256 } from './digest.js';

/** The coarsest clock of a file system in use, that of FAT. */
const TICK_MS = 2000;

const root = fileURLToPath(new URL('../../', import.meta.url));

export interface InstallationStamp {
  digest: string;
  /** False if a file is so new that another change to it might get the same time. */
  isSettled: boolean;
}

/** Paths are joined by hand, since normalizing them would take as long as all the rest. */
function listCode(folder: string, files: string[]): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = folder + sep + entry.name;
    if (entry.isDirectory()) listCode(path, files);
    else if (!entry.name.endsWith('.d.ts')) files.push(path);
  }
}

/** In each folder where Node would look for a dependency, up to the first that has it. */
function dependencyManifests(manifest: string): string[] {
  const { dependencies } = JSON.parse(readFileSync(manifest, 'utf8')) as { dependencies: object };
  const require = createRequire(import.meta.url);
  return Object.keys(dependencies).flatMap((name) => {
    const places = (require.resolve.paths(name) ?? []).map((folder) =>
      [folder, name, 'package.json'].join(sep),
    );
    return places.find((path) => statSync(path, { throwIfNoEntry: false })) ?? [];
  });
}

export function installationStamp(): InstallationStamp {
  const manifest = `${root}package.json`;
  const files = [manifest, ...dependencyManifests(manifest)];
  listCode(`${root}dist`, files);
  listCode(`${root}pipelines`, files);
  let newestMs = 0;
  const lines = files.map((path) => {
    const { ino, size, mtimeMs, ctimeMs } = statSync(path);
    newestMs = Math.max(newestMs, ctimeMs);
    return `${path} ${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  });
  return { digest: sha256(lines.join('\n')), isSettled: newestMs < performance.timeOrigin - TICK_MS };
}
