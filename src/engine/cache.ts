/**
 * The cache folder. Every record is one file, named by a digest and headed by a checksum, and no result in it
 * depends on a path or a machine. There are no locks: two builds can only race to write equally valid records.
 */
import { createHash } from 'node:crypto';
import { rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { digestIfPresent } from './file-chunks.js';
import { isSystemError, readIfPresent, writeWhole } from './files.js';

/** The folder of each section. Those of released versions keep their names, so that collection finds old records. */
export const sectionFolders = {
  /** The outputs of steps. */
  steps: 'steps',
  /** The large files of steps, each under the digest of its content. */
  files: 'files',
  /** The outputs of a finished step's tasks, from which it is made again after a change to its code. */
  tasks: 'tasks',
  /** How far a loop has come, such as a simulated point or a search for sets. */
  checkpoints: 'ledgers',
  /** The tasks done so far of work that has not finished. */
  journals: 'journals',
  /** What each spec's steps last ran with, for `plan` to compare, and what a finished build rests on. */
  builds: 'builds',
  /** Files that are being written. */
  drafts: 'drafts',
};
export type Section = keyof typeof sectionFolders;

/** A record of another version is a miss, so the format can change freely. */
const FORMAT = 'ldpc-forge-cache-1';

/** Of a large file, whose key is its checksum. The length is fixed, so that the cost can be filled in last. */
export function fileHeading(seconds: number): string {
  return `ldpc-forge-file-1 - ${seconds.toFixed(3).padStart(16, '0')}\n`;
}

interface IntactRecord {
  checksum: string;
  seconds: string;
  body: Buffer;
}

/** It covers the key too, in case files were swapped. */
function checksumFor(key: string, seconds: string, body: string | Buffer): string {
  return createHash('sha256').update(`${key} ${seconds} `).update(body).digest('hex');
}

export class Cache {
  readonly drafts: string;

  constructor(readonly folder: string) {
    this.drafts = join(folder, sectionFolders.drafts);
  }

  pathOf(section: Section, key: string): string {
    return join(this.folder, sectionFolders[section], key);
  }

  /** A damaged record is a miss. */
  read<Value>(section: Section, key: string): { value: Value; seconds: number } | undefined {
    const record = this.readIntact(section, key);
    return record && { value: JSON.parse(record.body.toString()) as Value, seconds: Number(record.seconds) };
  }

  /** Of a record that is intact. */
  checksumOf(section: Section, key: string): string | undefined {
    if (section !== 'files') return this.readIntact(section, key)?.checksum;
    return digestIfPresent(this.pathOf(section, key), fileHeading(0).length) === key ? key : undefined;
  }

  private readIntact(section: Section, key: string): IntactRecord | undefined {
    const bytes = readIfPresent(this.pathOf(section, key));
    if (bytes === undefined) return undefined;
    const end = bytes.indexOf('\n');
    const body = bytes.subarray(end + 1);
    const [format, checksum, seconds] = bytes.toString('utf8', 0, Math.max(0, end)).split(' ');
    if (format !== FORMAT || checksum !== checksumFor(key, seconds, body)) return undefined;
    return { checksum, seconds, body };
  }

  /** @param seconds The thread time that the value cost, which collection weighs. */
  write(section: Section, key: string, value: unknown, seconds: number = 0): void {
    const body = JSON.stringify(value);
    const cost = seconds.toFixed(3);
    const checksum = checksumFor(key, cost, body);
    writeWhole(this.pathOf(section, key), `${FORMAT} ${checksum} ${cost}\n${body}`, this.drafts);
  }

  /** Collection spares what was used lately. A cache that cannot be written to can still be read. */
  markUsed(section: Section, key: string): void {
    try {
      utimesSync(this.pathOf(section, key), new Date(), new Date());
    } catch (error) {
      if (!isSystemError(error)) throw error;
    }
  }

  remove(section: Section, key: string): void {
    rmSync(this.pathOf(section, key), { force: true });
  }
}
