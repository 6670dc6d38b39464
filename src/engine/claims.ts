/**
 * Which files of a results folder a build has written.
 *
 * The manifest lists them with their digests. While files change it would lie, so it is withdrawn, and a list of
 * claims in a staging folder takes over. Each file is claimed before it is written. If the build is killed, the
 * next one inherits the claims.
 */
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  asWriteError,
  errorCode,
  isContained,
  listIfPresent,
  privateName,
  readIfPresent,
  STAGING_PREFIX,
  syncFolder,
  writeWhole,
} from './files.js';
import { readManifest, type StoredManifest } from './manifest.js';

const STAGING = /^\.staging-(\d+)-[\da-f]{12}$/;
const CLAIMS = 'claims';
/** The staging folders that this process is using now. */
const inUse = new Set<string>();

function isAbandoned(name: string): boolean {
  const owner = Number(STAGING.exec(name)?.[1]);
  if (owner === process.pid) return !inUse.has(name);
  try {
    process.kill(owner, 0);
    // A killed process still answers until its parent has collected it.
    return /\) Z /.test(readIfPresent(`/proc/${owner}/stat`)?.toString() ?? '');
  } catch (error) {
    return errorCode(error) === 'ESRCH';
  }
}

/** "a/b/c" gives "a", "a/b" and "a/b/c". */
export function pathsLeadingTo(file: string): string[] {
  return file.split('/').map((_, index, parts) => parts.slice(0, index + 1).join('/'));
}

function addTo(sets: Map<string, Set<string>>, key: string, item: string): void {
  const set = sets.get(key) ?? new Set();
  set.add(item);
  sets.set(key, set);
}

export class Claims {
  /** The state in which the manifest was found. */
  readonly manifestState: StoredManifest['state'];
  /** Holds the list, and the drafts of files. */
  readonly staging: string;
  private readonly stagingName = STAGING_PREFIX + privateName();
  private readonly abandoned: string[];
  /** One file may have several digests, since a write may or may not have happened. */
  private readonly digests = new Map<string, Set<string>>();
  /** The claimed files and their folders, by their paths in lower case. */
  private readonly spellings = new Map<string, Set<string>>();

  constructor(private readonly folder: string) {
    this.staging = join(folder, this.stagingName);
    this.abandoned = this.stagings().filter(isAbandoned);
    this.manifestState = this.read();
  }

  private stagings(): string[] {
    return listIfPresent(this.folder).filter((name) => STAGING.test(name));
  }

  /** Takes in the claims that are on the disk now. */
  read(): StoredManifest['state'] {
    const lists = this.stagings().map(
      (name) => readIfPresent(join(this.folder, name, CLAIMS))?.toString() ?? '',
    );
    for (const line of lists.flatMap((list) => list.split('\n'))) {
      const [digest, file = ''] = line.split(' ');
      if (isContained(file)) this.note(file, digest);
    }
    const { state, files } = readManifest(this.folder);
    for (const [file, digest] of files) this.note(file, digest);
    return state;
  }

  private note(file: string, digest: string): void {
    addTo(this.digests, file, digest);
    for (const path of pathsLeadingTo(file)) addTo(this.spellings, path.toLowerCase(), path);
  }

  get files(): string[] {
    return [...this.digests.keys()];
  }

  /** Whether an earlier build ended before it had put the folder in order. */
  get isUnfinished(): boolean {
    return this.abandoned.length > 0;
  }

  /** Without a digest: whether the file was ours once, whatever it holds now. */
  has(file: string, digest?: string): boolean {
    const digests = this.digests.get(file);
    return digests !== undefined && (digest === undefined || digests.has(digest));
  }

  /** The claimed files whose path differs from that of this file, or of a folder above it, by letter case alone. */
  inAnotherCase(file: string): string[] {
    const others = pathsLeadingTo(file).flatMap((path) =>
      [...(this.spellings.get(path.toLowerCase()) ?? [])].filter((spelling) => spelling !== path),
    );
    if (others.length === 0) return [];
    return this.files.filter((claimed) => others.some((other) => `${claimed}/`.startsWith(`${other}/`)));
  }

  /** Saves the list, after which the manifest may go. */
  begin(): void {
    inUse.add(this.stagingName);
    const lines = [...this.digests].flatMap(([file, digests]) =>
      [...digests].map((digest) => `${digest} ${file}`),
    );
    writeWhole(join(this.staging, CLAIMS), lines.join('\n'), this.staging);
    syncFolder(this.staging);
  }

  add(file: string, digest: string): void {
    try {
      appendFileSync(join(this.staging, CLAIMS), `\n${digest} ${file}`);
    } catch (error) {
      throw asWriteError(error, join(this.folder, file));
    }
    this.note(file, digest);
  }

  forget(file: string): void {
    this.digests.delete(file);
  }

  /** For when a new manifest has taken over. */
  discard(): void {
    for (const name of [...this.abandoned, this.stagingName])
      rmSync(join(this.folder, name), { recursive: true, force: true, maxRetries: 5 });
    this.release();
  }

  /** Leaves the list for the next build to inherit. */
  release(): void {
    inUse.delete(this.stagingName);
  }
}
