/**
 * What builds and workers tell each other, and the checks on it. A build announces its release and sends requests; a
 * worker sends heartbeats and results. Each has a schema, and nothing read from Redis is used unchecked.
 */
import { randomBytes } from 'node:crypto';
import { serialize } from 'node:v8';
import { Ajv } from 'ajv';
import type { OptionsOf } from '../../support/schema.js';
import { digestOf, sha256 } from '../digest.js';
import { replyWithError } from '../executor.js';
import { fingerprintOnDisk } from '../fingerprint.js';
import type { AnyStep } from '../step.js';
import { ID_PATTERN } from './keyspace.js';

const id = { type: 'string', pattern: ID_PATTERN } as const;
const digest = { type: 'string', pattern: '^[0-9a-f]{64}$' } as const;
/** Safe to print. */
const word = { type: 'string', pattern: '^[\\w.+-]{1,100}$' } as const;
const text = { type: 'string', pattern: '^[^\\u0000-\\u0008\\u000b-\\u001f\\u007f-\\u009f]*$' } as const;

/** This and `heartbeat` are read by other versions too, so they may gain fields but never lose one. */
const release = {
  type: 'object',
  properties: { version: word, code: digest },
  required: ['version', 'code'],
} as const;

/** Serialized data. Its bytes are in the message if they are few, and else under their digest in Redis. */
const reference = {
  type: 'object',
  properties: { digest, base64: { type: 'string' } },
  required: ['digest'],
} as const;

/** The data of a BullMQ job. It only names a step and one of its jobs: no code travels. */
const request = {
  type: 'object',
  properties: { step: word, job: word, shared: reference, input: reference },
  required: ['step', 'job', 'shared', 'input'],
} as const;

/** A worker that leaves says so with no threads. */
const heartbeat = {
  type: 'object',
  properties: {
    kind: { enum: ['presence'] },
    worker: id,
    name: word,
    threads: { type: 'integer', minimum: 0, maximum: 1024 },
    release,
  },
  required: ['kind', 'worker', 'name', 'threads', 'release'],
} as const;

/** The return value of a BullMQ job. It holds the serialized output if that is small. */
const result = {
  type: 'object',
  properties: {
    worker: id,
    seconds: { type: 'number', minimum: 0, maximum: 1e9 },
    checksum: digest,
    base64: { type: 'string' },
    error: {
      type: 'object',
      properties: { name: text, message: text, stack: text, option: text, line: { type: 'integer' } },
      required: ['name', 'message'],
    },
  },
  required: ['worker', 'seconds', 'checksum'],
} as const;

export type Release = OptionsOf<typeof release>;
export type Reference = OptionsOf<typeof reference>;
export type TaskRequest = OptionsOf<typeof request>;
export type Heartbeat = OptionsOf<typeof heartbeat>;
export type TaskResult = OptionsOf<typeof result>;

const ajv = new Ajv({ validateSchema: false });
export const isRelease = ajv.compile<Release>(release);
export const isHeartbeat = ajv.compile<Heartbeat>(heartbeat);
export const isTaskRequest = ajv.compile<TaskRequest>(request);
export const isTaskResult = ajv.compile<TaskResult>(result);

/** Undefined unless the text is JSON of the expected form. */
export function parseAs<Value>(isValid: (value: unknown) => value is Value, json: string): Value | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return isValid(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** An error may quote a user's file, whose control characters must not make the result invalid. */
export function printableError(error: unknown): TaskResult['error'] {
  const json = JSON.stringify(replyWithError(error).error, (_key, value: unknown) =>
    typeof value === 'string' ? value.replace(/[^\P{Cc}\n\t]/gu, '?') : value,
  );
  return JSON.parse(json) as TaskResult['error'];
}

/** Ties an output to what was run, and by which code, so that it cannot be taken for that of another task. */
export function checksumOf(
  { code }: Release,
  { step, job, shared, input }: TaskRequest,
  output: Buffer,
): string {
  return sha256([code, step, job, shared.digest, input.digest, sha256(output)].join(' '));
}

/** A version number is not enough: a changed checkout or dependency could give other numbers under the same one. */
export function releaseOf(version: string, steps: AnyStep[]): Release {
  const modules = [import.meta.url, ...steps.map(({ module }) => module)];
  const serializer = serialize(null).toString('hex');
  return { version, code: digestOf([version, serializer, fingerprintOnDisk(modules)]) };
}

export function differenceText(theirs: Release, ours: Release): string {
  return theirs.version === ours.version
    ? `version ${ours.version} with other code or dependencies`
    : `version ${theirs.version}, not ${ours.version}`;
}

export function newId(): string {
  return randomBytes(8).toString('hex');
}
