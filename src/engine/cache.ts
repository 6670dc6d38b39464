/**
 * The cache folder. Every record is one file, named by a digest and headed by a checksum, and no result in it
 * depends on a path or a machine. There are no locks: two builds can only race to write equally valid records.
 */
import { rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { sha256 } from './digest.js';
import { isSystemError, readIfPresent, writeWhole } from './files.js';

/** The folder of each section. Those of released versions keep their names, so that collection finds old records. */
export const sectionFolders = {
  /** The outputs of steps. */
  steps: 'steps',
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
    return record && { value: JSON.parse(record.body) as Value, seconds: Number(record.seconds) };
  }

  /** Of a record that is intact. */
  checksumOf(section: Section, key: string): string | undefined {
    return this.readIntact(section, key)?.checksum;
  }

  /** The checksum covers the key too, in case files were swapped. */
  private readIntact(
    section: Section,
    key: string,
  ): Record<'checksum' | 'seconds' | 'body', string> | undefined {
    const text = readIfPresent(this.pathOf(section, key))?.toString();
    if (text === undefined) return undefined;
    const end = text.indexOf('\n');
    const body = text.slice(end + 1);
    const [format, checksum, seconds] = text.slice(0, Math.max(0, end)).split(' ');
    if (format !== FORMAT || checksum !== sha256(`${key} ${seconds} ${body}`)) return undefined;
    return { checksum, seconds, body };
  }

  /** @param seconds The thread time that the value cost, which collection weighs. */
  write(section: Section, key: string, value: unknown, seconds: number = 0): void {
    const body = JSON.stringify(value);
    const cost = seconds.toFixed(3);
    const checksum = sha256(`${key} ${cost} ${body}`);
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
