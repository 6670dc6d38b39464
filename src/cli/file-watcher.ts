import { realpathSync, type Stats, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { type FSWatcher, watch } from 'chokidar';
import { isSystemError, nearestExisting, reasonOf } from '../engine/files.js';
import { messageOf } from '../support/errors.js';

/** An editor's save is several events in quick succession. */
const SETTLE_MS = 15;
/** A file's times come from a clock that may be one tick of the kernel behind ours. */
const CLOCK_TICK_MS = 10;
const POLL_MS = 250;

/** A file may vanish between any two calls, so it is asked about once. */
function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

function stampOf(stats: Stats | undefined): string {
  return stats ? `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : 'absent';
}

/** The folder of the file, and that of its target if it is a link. For a missing folder, the nearest above it. */
function foldersOf(file: string): string[] {
  const folder = nearestExisting(dirname(file));
  try {
    return [folder, dirname(realpathSync(file))];
  } catch {
    return [folder];
  }
}

/** A folder that is made anew may get the old one's number, but not its time of birth. */
function incarnationOf(folder: string): string {
  const stats = statsOf(folder);
  return `${stats?.ino} ${stats?.birthtimeMs} ${folder}`;
}

/**
 * Watches the files' folders and not the files, so it keeps up with editors that save by renaming and with
 * files that do not exist yet. Any event only prompts a look at the files themselves.
 *
 * Events make it quick, but it does not depend on them. None comes from a network drive, from a folder that was
 * made anew, or once the system is out of watches, so the files are also polled.
 */
export class FileWatcher {
  /** By the incarnation of their folder. */
  private readonly watchers = new Map<string, FSWatcher>();
  private readonly reportedErrors = new Set<string>();
  private readonly poller = setInterval(() => this.poll(), POLL_MS);
  private stamps = new Map<string, string>();
  private readAt = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly onChange: () => void,
    private readonly warn: (text: string) => void,
  ) {}

  /** Call it just before the files are read, so that a save counts as new only if the reading may miss it. */
  noteReading(): void {
    this.readAt = Date.now();
    this.stamps = this.currentStamps();
  }

  /** Follows the files that the last reading came across. */
  follow(files: string[]): void {
    this.stamps = new Map(files.map((file) => [file, this.stamps.get(file) ?? this.firstStamp(file)]));
    const folders = new Map(files.flatMap(foldersOf).map((folder) => [incarnationOf(folder), folder]));
    for (const [incarnation, watcher] of this.watchers) {
      if (folders.has(incarnation)) continue;
      this.watchers.delete(incarnation);
      void watcher.close();
    }
    for (const [incarnation, folder] of folders) {
      if (!this.watchers.has(incarnation)) this.watchers.set(incarnation, this.watchFolder(folder));
    }
    this.lookSoon();
  }

  private currentStamps(): Map<string, string> {
    return new Map([...this.stamps.keys()].map((file) => [file, stampOf(statsOf(file))]));
  }

  /** A file that was not known before the reading has only its time to tell whether it has changed since. */
  private firstStamp(file: string): string {
    const stats = statsOf(file);
    const changedAt = stats?.ctimeMs ?? 0;
    const mayHaveChanged = changedAt > this.readAt - CLOCK_TICK_MS && changedAt <= Date.now() + 1;
    return mayHaveChanged ? 'unknown' : stampOf(stats);
  }

  private watchFolder(folder: string): FSWatcher {
    const watcher = watch(folder, {
      ignoreInitial: true,
      depth: 0,
      ignored: (path) => path !== folder && dirname(path) === folder,
    });
    // Raw events, because chokidar's own drop a second change that follows the first within 50 ms.
    watcher.on('raw', () => this.lookSoon());
    watcher.on('ready', () => this.lookSoon());
    watcher.on('error', (error) => this.reportError(folder, error));
    return watcher;
  }

  private reportError(folder: string, error: unknown): void {
    const reason = isSystemError(error) ? reasonOf(error) : messageOf(error);
    if (this.reportedErrors.has(reason)) return;
    this.reportedErrors.add(reason);
    this.warn(`cannot watch ${folder}: ${reason}. Its files are still looked at every ${POLL_MS} ms.`);
  }

  private hasChanged(now: Map<string, string>): boolean {
    return [...now].some(([file, stamp]) => stamp !== this.stamps.get(file));
  }

  private poll(): void {
    if (this.hasChanged(this.currentStamps())) this.lookSoon();
  }

  private lookSoon(): void {
    this.timer ??= setTimeout(() => this.look(), SETTLE_MS);
  }

  private look(): void {
    this.timer = undefined;
    const now = this.currentStamps();
    const hasChanged = this.hasChanged(now);
    const hasVanished = [...now].some(
      ([file, stamp]) => stamp === 'absent' && this.stamps.get(file) !== 'absent',
    );
    this.stamps = now;
    // A file that has just vanished is usually about to be put back.
    if (hasVanished) setTimeout(this.onChange, 4 * SETTLE_MS).unref();
    else if (hasChanged) this.onChange();
  }

  async close(): Promise<void> {
    clearInterval(this.poller);
    await Promise.all([...this.watchers.values()].map((watcher) => watcher.close()));
    clearTimeout(this.timer);
  }
}
