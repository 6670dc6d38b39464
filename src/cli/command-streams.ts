/** The streams of a step that a command runs: named files, or standard input and output. */
import {
  createReadStream,
  fstatSync,
  openSync,
  realpathSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { CHUNK_BYTES, digestIfPresent, digestOfFile } from '../engine/file-chunks.js';
import { asWriteError, Draft, unlessRefused } from '../engine/files.js';
import type { InputStream, OutputStream, Streams } from '../engine/step.js';
import { asReadError } from '../spec/reader.js';
import { InputError } from '../support/errors.js';
import { keepCopy } from './keep-copy.js';

export const STANDARD_STREAM = '-';
const [STDIN, STDOUT] = [0, 1];

function isSameFile(left: Stats | undefined, right: Stats | undefined): boolean {
  return left?.isFile() === true && left.ino === right?.ino && left.dev === right.dev;
}

function statsOf(path: string): Stats | undefined {
  return unlessRefused(() => statSync(path));
}

/** Waits until the bytes are handed over, so that a slow reader holds the work back and memory stays small. */
const standardOutput: OutputStream = {
  write: (bytes) =>
    new Promise((done, fail) =>
      process.stdout.write(bytes, (error) => (error ? fail(asWriteError(error, 'standard output')) : done())),
    ),
};

/** A device or a pipe, such as /dev/null, cannot be replaced, and takes the bytes as they come. */
function deviceOutput(path: string): OutputStream {
  const attempt = <Value>(action: () => Value): Value => {
    try {
      return action();
    } catch (error) {
      throw asWriteError(error, path);
    }
  };
  const descriptor = attempt(() => openSync(path, 'w'));
  return { write: (bytes) => attempt(() => writeFileSync(descriptor, bytes)) };
}

export class CommandStreams implements Streams {
  /** Known for a regular file. */
  readonly size?: number;
  private readonly descriptor: number;
  /** By the path that each will take. */
  private readonly drafts = new Map<string, Draft>();

  /**
   * @param targets Where each of the step's files goes. One without a target is dropped.
   * @param alsoRead Other files that no output may replace.
   */
  constructor(
    private readonly path: string,
    private readonly targets: Record<string, string | undefined>,
    alsoRead: string[],
  ) {
    try {
      this.descriptor = path === STANDARD_STREAM ? STDIN : openSync(path, 'r');
    } catch (error) {
      throw asReadError(error, path);
    }
    const stats = fstatSync(this.descriptor);
    if (stats.isDirectory()) throw new InputError(`${this.inputName} is not a file`);
    // Part of a file that is standard input may have been read already.
    if (stats.isFile() && path !== STANDARD_STREAM) this.size = stats.size;
    this.checkTargets([stats, ...alsoRead.map(statsOf)]);
  }

  get inputName(): string {
    return this.path === STANDARD_STREAM ? 'standard input' : this.path;
  }

  open(): InputStream {
    const chunks =
      this.descriptor === STDIN
        ? process.stdin
        : createReadStream(this.path, { fd: this.descriptor, highWaterMark: CHUNK_BYTES });
    return { chunks, size: this.size };
  }

  create(name: string): OutputStream {
    const target = this.targets[name];
    if (target === undefined) return { write: () => undefined };
    if (target === STANDARD_STREAM) return standardOutput;
    const existing = statsOf(target);
    if (existing && !existing.isFile()) return deviceOutput(target);
    // A link stays one, and its file is replaced.
    const path = existing ? realpathSync(target) : target;
    const draft = new Draft(dirname(path), target);
    this.drafts.set(path, draft);
    return draft;
  }

  publish(mayOverwrite: boolean): void {
    for (const [path, draft] of this.drafts) {
      const old = mayOverwrite ? undefined : digestIfPresent(path);
      if (old !== undefined && old !== digestOfFile(draft.path)) keepCopy(path);
      draft.publish(path);
    }
  }

  /** Removes what was not published, and lets go of a pipe that is still open. */
  close(): void {
    for (const draft of this.drafts.values()) draft.discard();
    if (this.descriptor === STDIN) process.stdin.destroy();
  }

  private checkTargets(inputs: (Stats | undefined)[]): void {
    const targets = Object.values(this.targets).filter((target) => target !== undefined);
    const found = targets.map((target) => (target === STANDARD_STREAM ? fstatSync(STDOUT) : statsOf(target)));
    targets.forEach((target, index) => {
      const name = target === STANDARD_STREAM ? 'standard output' : target;
      if (inputs.some((input) => isSameFile(input, found[index])))
        throw new InputError(`${name} is an input itself; name another output`);
      if (found[index]?.isDirectory()) throw new InputError(`${name} is a folder; name a file`);
      const isTaken = (other: string, place: number): boolean =>
        resolve(other) === resolve(target) || isSameFile(found[place], found[index]);
      if (targets.slice(0, index).some(isTaken))
        throw new InputError(`two outputs would go to ${name}; name another for one`);
    });
  }
}
