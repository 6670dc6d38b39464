/**
 * Compiled kernels, kept for each user. They are code that we load, so they stay out of the project's cache, which is
 * shared and restored in CI, and out of any folder that another user could write to.
 *
 * An entry is one shared library, named by its key and the digest of its bytes. Its time of change is its last use.
 * There are no locks: two processes can only race to write equally valid entries.
 */
import { accessSync, chmodSync, constants, mkdirSync, realpathSync, statSync, utimesSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join } from 'node:path';
import { sum } from '../../support/lists.js';
import { sha256 } from '../digest.js';
import { listIfPresent, readIfPresent, removeFile, unlessRefused, writeWhole } from '../files.js';
import { makeTemporaryFolder } from './temporary-folder.js';

/** An entry of another version is a miss, and is pruned in its turn. */
const FORMAT = 'kernel-1';
/** Entries of any version, and the drafts that a killed process leaves. */
const OUR_FILE = /^(kernel-\d+-.*\.node|\d+-[\da-f]{12})$/;
const MOST_BYTES = 256e6;

const WRITABLE_BY_OTHERS = 0o022;
const WRITABLE_BY_ALL = 0o002;
/** In such a folder, as in /tmp, only its owner may rename a file. */
const STICKY = 0o1000;

function userCacheFolder(env: NodeJS.ProcessEnv): string {
  // The XDG specification says to ignore a relative path.
  if (env.XDG_CACHE_HOME && isAbsolute(env.XDG_CACHE_HOME)) return env.XDG_CACHE_HOME;
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

/** Whether anybody could put another folder in the place of this one, or of one above it. */
function isReplaceable(folder: string): boolean {
  const above = dirname(folder);
  if (above === folder) return false;
  return (statSync(above).mode & (WRITABLE_BY_ALL | STICKY)) === WRITABLE_BY_ALL || isReplaceable(above);
}

function isPrivate(folder: string): boolean {
  const { uid, mode } = statSync(folder);
  return uid === process.geteuid?.() && (mode & WRITABLE_BY_OTHERS) === 0;
}

function openUserFolder(env: NodeJS.ProcessEnv): string | undefined {
  const path = join(userCacheFolder(env), 'ldpc-forge');
  if (!isAbsolute(path)) return undefined;
  mkdirSync(path, { recursive: true, mode: 0o700 });
  const folder = realpathSync(path);
  accessSync(folder, constants.R_OK | constants.W_OK | constants.X_OK);
  return isPrivate(folder) && !isReplaceable(folder) ? folder : undefined;
}

export class KernelCache {
  private folder = '';

  constructor(
    private readonly env: NodeJS.ProcessEnv,
    private readonly mostBytes: number = MOST_BYTES,
  ) {}

  /** The path of an intact entry. Loading a truncated library would crash the process. */
  find(key: string): string | undefined {
    this.openFolder();
    const names = listIfPresent(this.folder).filter((name) => name.startsWith(`${FORMAT}-${key}-`));
    const paths = names.map((name) => join(this.folder, name));
    const intact = paths.find((path) => this.isIntact(key, path));
    if (intact) unlessRefused(() => utimesSync(intact, new Date(), new Date()));
    return intact;
  }

  /** Gives the path of the new entry. */
  store(key: string, library: Buffer): string {
    this.openFolder();
    const path = unlessRefused(() => this.write(key, library));
    if (path) return path;
    // The user's disk may be full.
    this.folder = makeTemporaryFolder();
    return this.write(key, library);
  }

  discard(path: string): void {
    unlessRefused(() => removeFile(path));
  }

  /** Checks at every use, since a worker may run for longer than a folder is left alone. */
  private openFolder(): void {
    if (unlessRefused(() => isPrivate(this.folder))) return;
    this.folder = unlessRefused(() => openUserFolder(this.env)) ?? makeTemporaryFolder();
  }

  private pathOf(key: string, library: Buffer): string {
    return join(this.folder, `${FORMAT}-${key}-${sha256(library)}.node`);
  }

  private isIntact(key: string, path: string): boolean {
    const library = unlessRefused(() => readIfPresent(path));
    return library !== undefined && path === this.pathOf(key, library);
  }

  private write(key: string, library: Buffer): string {
    const path = this.pathOf(key, library);
    this.prune(this.mostBytes - library.length);
    writeWhole(path, library, this.folder);
    chmodSync(path, 0o700);
    return path;
  }

  /** Removes the least recently used. A process that has loaded one keeps it. */
  private prune(allowedBytes: number): void {
    const names = listIfPresent(this.folder).filter((name) => OUR_FILE.test(name));
    const entries = names.flatMap((name) => {
      const path = join(this.folder, name);
      const stats = statSync(path, { throwIfNoEntry: false });
      return stats ? [{ path, bytes: stats.size, usedAt: stats.mtimeMs }] : [];
    });
    entries.sort((left, right) => left.usedAt - right.usedAt);
    let total = sum(entries.map(({ bytes }) => bytes));
    for (const { path, bytes } of entries) {
      if (total <= allowedBytes) break;
      this.discard(path);
      total -= bytes;
    }
  }
}
