/**
 * How work outlives a run: as in a database, a checkpoint and a log of what has happened since. The log holds the
 * output of each finished task. Work asks for the same tasks every time, so after an interruption it starts from the
 * checkpoint, races through the logged tasks and goes on from there. Writing a checkpoint empties the log.
 *
 * The checkpoint is a record of the cache. The log is a heading, then one line with a checksum for each task. A task
 * is named by all that its output depends on, so a log may be of any age, and a damaged line is simply skipped.
 */
import { appendFileSync } from 'node:fs';
import type { Cache, Section } from './cache.js';
import { sha256 } from './digest.js';
import { readIfPresent, writeWhole } from './files.js';

const FORMAT = 'ldpc-forge-journal-1';

export class Journal<Progress = unknown> {
  checkpoint: Progress;
  /** The thread time that the work has cost in all its runs. */
  seconds: number;
  /** How many running steps have it open. */
  users = 0;
  /** The serialized outputs that earlier runs logged, by task. */
  readonly logged = new Map<string, string>();
  private unsavedLines: string[] = [];
  private isCheckpointSaved = true;
  private hasLogFile: boolean;

  constructor(
    private readonly cache: Cache,
    private readonly section: Section,
    readonly key: string,
    initial: Progress,
  ) {
    const stored = cache.read<Progress>(section, key);
    if (stored) cache.markUsed(section, key);
    this.checkpoint = stored?.value ?? initial;
    this.seconds = stored?.seconds ?? 0;
    const text = readIfPresent(cache.pathOf('journals', key))?.toString();
    this.hasLogFile = text !== undefined;
    for (const line of text?.split('\n') ?? []) {
      const [task, output, checksum] = line.split(' ');
      if (checksum === this.checksum(task, output)) this.logged.set(task, output);
    }
  }

  private checksum(task: string, output: string): string {
    return sha256(`${FORMAT} ${this.key} ${task} ${output}`);
  }

  log(task: string, output: string): void {
    // Each entry starts its own line, so one that was cut off cannot spoil the next.
    this.unsavedLines.push(`\n${task} ${output} ${this.checksum(task, output)}`);
  }

  writeCheckpoint(progress: Progress): void {
    this.checkpoint = progress;
    this.isCheckpointSaved = false;
    this.unsavedLines = [];
  }

  save(): void {
    if (!this.isCheckpointSaved) {
      // The checkpoint goes first, so that a crash between the two loses nothing.
      this.cache.write(this.section, this.key, this.checkpoint, this.seconds);
      this.isCheckpointSaved = true;
      this.removeLogFile();
    }
    if (this.unsavedLines.length === 0) return;
    const path = this.cache.pathOf('journals', this.key);
    const lines = this.unsavedLines.join('');
    if (this.hasLogFile) appendFileSync(path, lines);
    else writeWhole(path, `${FORMAT} - ${this.seconds.toFixed(3)}${lines}`, this.cache.drafts);
    this.unsavedLines = [];
    this.hasLogFile = true;
  }

  /** For work that is finished. */
  discardLog(): void {
    this.unsavedLines = [];
    this.removeLogFile();
  }

  private removeLogFile(): void {
    if (this.hasLogFile) this.cache.remove('journals', this.key);
    this.hasLogFile = false;
  }
}
