/**
 * The files of a step that streams. An input is hashed for the key and read again when the step runs. An output goes
 * into the cache as it is made, as a record of its own under the digest of its content, and the step's record names it.
 */
import { createHash } from 'node:crypto';
import { createReadStream, fstatSync, openSync, type ReadStream } from 'node:fs';
import { FileError, TargetError } from '../support/errors.js';
import { type Cache, fileHeading } from './cache.js';
import { CHUNK_BYTES, chunksOfFile, type LargeContent } from './file-chunks.js';
import { Draft } from './files.js';
import type { InputFile } from './graph.js';
import type { StoredOutput } from './step-key.js';
import type { InputStream, OutputStream, Streams } from './step.js';

/** Throws at its end if the file is no longer the one that the key stands for. */
async function* verifiedChunks(
  file: ReadStream,
  digest: string,
  signal: AbortSignal,
): AsyncIterable<Uint8Array> {
  const hash = createHash('sha256');
  for await (const chunk of file as AsyncIterable<Buffer>) {
    signal.throwIfAborted();
    hash.update(chunk);
    yield chunk;
  }
  if (hash.digest('hex') !== digest) throw new FileError('the file changed during the build; build again');
}

class CachedOutput implements OutputStream {
  private readonly hash = createHash('sha256');
  readonly draft: Draft;

  constructor(private readonly cache: Cache) {
    this.draft = new Draft(cache.drafts, cache.folder);
    this.draft.write(fileHeading(0));
  }

  write(bytes: Uint8Array): void {
    this.hash.update(bytes);
    this.draft.write(bytes);
  }

  /** Gives the digest. */
  store(seconds: number): string {
    const digest = this.hash.digest('hex');
    this.draft.overwriteStart(fileHeading(seconds));
    this.draft.publish(this.cache.pathOf('files', digest));
    return digest;
  }
}

export class StepStreams implements Streams {
  private readonly inputs: ReadStream[] = [];
  private readonly outputs = new Map<string, CachedOutput>();

  constructor(
    private readonly files: InputFile[],
    private readonly cache: Cache,
    private readonly signal: AbortSignal,
  ) {}

  open(index: number): InputStream {
    const { path, digest } = this.files[index];
    const fd = openSync(path, 'r');
    const file = createReadStream(path, { fd, highWaterMark: CHUNK_BYTES });
    this.inputs.push(file);
    return { chunks: verifiedChunks(file, digest, this.signal), size: fstatSync(fd).size };
  }

  create(name: string): OutputStream {
    const output = new CachedOutput(this.cache);
    this.outputs.set(name, output);
    return output;
  }

  /** @param seconds What the step cost, which collection weighs. */
  store(seconds: number): StoredOutput['files'] {
    return Object.fromEntries(
      [...this.outputs].map(([name, output]) => [name, { digest: output.store(seconds) }]),
    );
  }

  /** Removes what was not stored, and closes what was not read to its end. */
  close(): void {
    for (const file of this.inputs) file.destroy();
    for (const { draft } of this.outputs.values()) draft.discard();
  }
}

/** The keys of the records that hold a step's large files. */
export function largeFileKeys({ files }: StoredOutput): string[] {
  return Object.values(files).flatMap((file) =>
    typeof file === 'object' && 'digest' in file ? file.digest : [],
  );
}

export function largeContent(cache: Cache, digest: string): LargeContent {
  function* chunks(): Iterable<Uint8Array> {
    const hash = createHash('sha256');
    for (const chunk of chunksOfFile(cache.pathOf('files', digest), fileHeading(0).length)) {
      hash.update(chunk);
      yield chunk;
    }
    if (hash.digest('hex') !== digest)
      throw new TargetError('the cache changed during the build; build again');
  }
  return { digest, chunks };
}
