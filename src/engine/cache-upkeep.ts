/**
 * Garbage collection of the cache. A record's heading has the thread time that it cost, and its time of change is
 * its last use. What is recent or costly is spared; under a limit on size, the least cost for each byte and idle day
 * goes first.
 */
import { closeSync, openSync, readSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { sum } from '../support/lists.js';
import { type Cache, type Section, sectionFolders } from './cache.js';
import { listIfPresent } from './files.js';

export interface CacheRecord {
  section: Section;
  path: string;
  bytes: number;
  /** The thread time that it cost. */
  seconds: number;
  idleDays: number;
}

const DAY_MS = 86_400_000;

function costOf(path: string): number {
  const head = Buffer.alloc(128);
  const descriptor = openSync(path, 'r');
  readSync(descriptor, head);
  closeSync(descriptor);
  return Number(/^\S+ \S+ ([\d.]+)\n/.exec(head.toString('latin1'))?.[1] ?? 0);
}

/** Only files with our kind of name, so that pointing `--cache` at the wrong folder harms nothing. */
export function listRecords(cache: Cache): CacheRecord[] {
  return (Object.keys(sectionFolders) as Section[]).flatMap((section) =>
    listIfPresent(join(cache.folder, sectionFolders[section]))
      .filter((name) => (section === 'drafts' ? /^\d+-[\da-f]{12}$/ : /^[\da-f]{64}$/).test(name))
      .flatMap((name) => {
        const path = cache.pathOf(section, name);
        const stats = statSync(path, { throwIfNoEntry: false });
        if (!stats?.isFile()) return [];
        const idleDays = (Date.now() - stats.mtimeMs) / DAY_MS;
        return [{ section, path, bytes: stats.size, seconds: costOf(path), idleDays }];
      }),
  );
}

export interface CollectionRule {
  keepDays: number;
  keepSeconds: number;
  /** If what is spared is still larger, more goes: first what is large, cheap and long unused. */
  maxBytes?: number;
}

export function collect(
  cache: Cache,
  { keepDays, keepSeconds, maxBytes = Infinity }: CollectionRule,
): CacheRecord[] {
  const isSpared = ({ section, idleDays, seconds }: CacheRecord): boolean =>
    // A young draft may belong to a build that is running now.
    section === 'drafts' ? idleDays < 1 / 24 : idleDays < keepDays || seconds >= keepSeconds;
  const worth = ({ seconds, bytes, idleDays }: CacheRecord): number =>
    (seconds + 0.001) / (bytes * (1 + idleDays));
  const records = listRecords(cache);
  const removed = records.filter((record) => !isSpared(record));
  const spared = records.filter(isSpared).sort((left, right) => worth(left) - worth(right));
  let size = sum(spared.map(({ bytes }) => bytes));
  for (const record of spared.filter(({ section }) => section !== 'drafts')) {
    if (size <= maxBytes) break;
    removed.push(record);
    size -= record.bytes;
  }
  for (const { path } of removed) rmSync(path, { force: true });
  return removed;
}
