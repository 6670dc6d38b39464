/**
 * File operations that survive a kill, a power cut or a full disk: a file is written aside, synced, and then renamed
 * into place.
 */
import { randomBytes } from 'node:crypto';
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  lstatSync,
  mkdirSync,
  openSync,
  realpathSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** Begins the name of the folder that a build keeps among the results until it has put them in order. */
export const STAGING_PREFIX = '.staging-';

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** An error from the operating system, such as a full disk, as opposed to a bug. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && 'syscall' in error;
}

/** What the action gives, or undefined if the operating system refuses it. */
export function unlessRefused<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return undefined;
  }
}

/** "permission denied", without the code and the call that Node puts around it. */
export function reasonOf(error: NodeJS.ErrnoException): string {
  return error.message.replace(/^\w+: |, \w+( '.*)?$/g, '');
}

/** Words an error from the operating system for the user. Any other stays as it is. */
export function asWriteError(error: unknown, path: string): unknown {
  if (isSystemError(error)) error.message = `cannot write ${path}: ${reasonOf(error)}`;
  return error;
}

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'EISDIR'].includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

export function listIfPresent(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) return [];
    throw error;
  }
}

/** Every path below the folder that is not itself a folder, with "/" between its parts. Links are not followed. */
export function filesBelow(folder: string): string[] {
  return listIfPresent(folder).flatMap((name) => {
    const path = join(folder, name);
    return lstatSync(path).isDirectory() ? filesBelow(path).map((file) => `${name}/${file}`) : [name];
  });
}

/** The same for all paths to one file, through links or in another letter case. Undefined if there is no file. */
export function identityOf(path: string): string | undefined {
  if (!existsSync(path)) return undefined;
  const { dev, ino } = statSync(path, { bigint: true });
  // Some network drives give every file the number 0.
  return ino === 0n ? realpathSync.native(path) : `${dev} ${ino}`;
}

/** The path itself if it exists, or else the nearest folder above it that does. */
export function nearestExisting(path: string): string {
  const above = dirname(resolve(path));
  return existsSync(path) || above === path ? path : nearestExisting(above);
}

/** Throws if files cannot be made in the folder, or if it is missing and cannot be made. */
export function requireWritable(folder: string): void {
  try {
    accessSync(nearestExisting(folder), constants.W_OK);
  } catch (error) {
    throw asWriteError(error, folder);
  }
}

/** A name that no other process uses, and that tells which process made it. */
export function privateName(): string {
  return `${process.pid}-${randomBytes(6).toString('hex')}`;
}

/** About two seconds in all. */
const BUSY_PAUSES_MS = [5, 10, 20, 50, 100, 200, 400, 600, 600];

/** Windows refuses to replace or remove a file while a virus scanner, an indexer or a viewer has it open. */
function retryWhileBusy(change: () => void): void {
  for (const pauseMs of BUSY_PAUSES_MS) {
    try {
      return change();
    } catch (error) {
      if (!['EBUSY', 'EPERM', 'EACCES'].includes(errorCode(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauseMs);
    }
  }
  change();
}

export function removeFile(path: string): void {
  try {
    retryWhileBusy(() => rmSync(path, { force: true }));
  } catch (error) {
    throw asWriteError(error, path);
  }
}

/**
 * A file that appears whole or not at all, also after a power cut: its bytes reach the disk before its name does.
 * The draft lies in a folder of its own, not beside the file, so that what a killed process leaves behind is all in
 * one place that we own.
 */
export class Draft {
  readonly path: string;
  private descriptor?: number;

  /** @param target What an error says could not be written. */
  constructor(
    folder: string,
    private readonly target: string,
  ) {
    this.path = join(folder, privateName());
    this.attempt(() => {
      mkdirSync(folder, { recursive: true });
      this.descriptor = openSync(this.path, 'w');
    });
  }

  write(content: string | Uint8Array): void {
    this.attempt(() => writeFileSync(this.descriptor as number, content));
  }

  overwriteStart(text: string): void {
    this.attempt(() => writeSync(this.descriptor as number, text, 0));
  }

  publish(path: string): void {
    this.attempt(() => {
      fsyncSync(this.descriptor as number);
      this.close();
      mkdirSync(dirname(path), { recursive: true });
      retryWhileBusy(() => renameSync(this.path, path));
    });
  }

  /** Does nothing once the file is published. */
  discard(): void {
    unlessRefused(() => this.close());
    if (existsSync(this.path)) rmSync(this.path, { force: true });
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      throw asWriteError(error, this.target);
    }
  }
}

/** Writes a file, whole or in pieces, by way of a `Draft`. */
export function writeWhole(
  path: string,
  content: string | Uint8Array | Iterable<Uint8Array>,
  draftFolder: string,
): void {
  const draft = new Draft(draftFolder, path);
  try {
    const pieces = typeof content === 'string' || content instanceof Uint8Array ? [content] : content;
    for (const piece of pieces) draft.write(piece);
    draft.publish(path);
  } catch (error) {
    draft.discard();
    throw error;
  }
}

/** Has the names that were made in a folder or removed from it reach the disk, where the system can do so. */
export function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(folder, 'r');
    fsyncSync(descriptor);
  } catch (error) {
    // Windows and some network drives cannot sync a folder, and a folder that was emptied is gone.
    if (!isSystemError(error) || error.code === 'EIO') throw asWriteError(error, folder);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Whether a path stays inside the folder that it is relative to, on every system. */
export function isContained(path: string): boolean {
  return path.split('/').every((part) => /^[\w+=,-][\w+=,.-]*$/.test(part) && part.length <= 200);
}

/** Why a path could not be written or checked out on Windows, where some names mean devices whatever their ending. */
export function reservedNameProblem(path: string): string | undefined {
  const part = path.split('/').find((name) => /^(con|prn|aux|nul|com[1-9]|lpt[1-9])(\.|$)/i.test(name));
  if (part === undefined) return undefined;
  return `"${part}" cannot name a file or a folder, since Windows reserves con, prn, aux, nul, com1 to com9 and lpt1 to lpt9`;
}
