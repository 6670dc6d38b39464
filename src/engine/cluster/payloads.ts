/**
 * The serialized inputs of tasks. A small payload travels inside its request. A large one, such as a matrix that
 * thousands of tasks share, goes to Redis once and from there once to each worker, under its SHA-256. A worker that
 * finds it damaged deletes it and fails the task, so that the build uploads it again.
 */
import type { Redis } from 'ioredis';
import { distinctBy } from '../../support/lists.js';
import { sha256 } from '../digest.js';
import { inSharedMemory } from '../executor.js';
import { keyOf } from './keyspace.js';
import type { Reference } from './messages.js';

const LARGEST_INLINE = 1024;
/** A long search makes new inputs all the time, so both sides drop those that have not been used for this long. */
const UNUSED_MS = 60_000;

export interface Payload {
  reference: Reference;
  bytes: Buffer;
}

export function payloadOf(content: Uint8Array): Payload {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const digest = sha256(bytes);
  const base64 = bytes.length <= LARGEST_INLINE ? bytes.toString('base64') : undefined;
  return { bytes, reference: { digest, base64 } };
}

/** Returns the digests of the entries that it deletes. */
function evictUnused(entries: Map<string, { usedAt: number }>): string[] {
  const limit = performance.now() - UNUSED_MS;
  const unused = [...entries].flatMap(([digest, { usedAt }]) => (usedAt < limit ? [digest] : []));
  for (const digest of unused) entries.delete(digest);
  return unused;
}

/** The build's end. */
export class PayloadUploader {
  private readonly uploaded = new Map<string, { usedAt: number }>();
  private readonly key: string;

  constructor(
    private readonly redis: Redis,
    build: string,
  ) {
    this.key = keyOf(build, 'inputs');
  }

  /** Asks Redis what it lacks, since it may have been restarted. */
  async upload(payloads: Payload[]): Promise<void> {
    const large = distinctBy(
      payloads.filter(({ reference }) => reference.base64 === undefined),
      ({ reference }) => reference.digest,
    );
    await Promise.all(
      large.map(async ({ reference: { digest }, bytes }) => {
        this.uploaded.set(digest, { usedAt: performance.now() });
        const isThere = await this.redis.hexists(this.key, digest);
        if (!isThere) await this.redis.hset(this.key, digest, bytes);
      }),
    );
  }

  async dropUnused(inUse: Payload[]): Promise<void> {
    for (const { reference } of inUse) {
      const entry = this.uploaded.get(reference.digest);
      if (entry) entry.usedAt = performance.now();
    }
    const unused = evictUnused(this.uploaded);
    if (unused.length > 0) await this.redis.hdel(this.key, ...unused);
  }
}

/** A worker's end. It keeps the promise of each download, so tasks that come together share one. */
export class PayloadCache {
  private readonly downloads = new Map<string, { usedAt: number; bytes: Promise<Uint8Array | undefined> }>();

  constructor(private readonly redis: Redis) {}

  /** Undefined if the input is missing or damaged. */
  async get(build: string, { digest, base64 }: Reference): Promise<Uint8Array | undefined> {
    if (base64 !== undefined) {
      const bytes = Buffer.from(base64, 'base64');
      return sha256(bytes) === digest ? new Uint8Array(bytes) : undefined;
    }
    const download = this.downloads.get(digest)?.bytes ?? this.download(build, digest).catch(() => undefined);
    this.downloads.set(digest, { usedAt: performance.now(), bytes: download });
    const bytes = await download;
    if (!bytes) this.downloads.delete(digest);
    return bytes;
  }

  private async download(build: string, digest: string): Promise<Uint8Array | undefined> {
    const bytes = await this.redis.hgetBuffer(keyOf(build, 'inputs'), digest);
    if (bytes && sha256(bytes) === digest) return inSharedMemory(bytes);
    // A missing input is left alone, since the build may be uploading it again just now.
    if (bytes) await this.redis.hdel(keyOf(build, 'inputs'), digest);
    return undefined;
  }

  dropUnused(): void {
    evictUnused(this.downloads);
  }
}
