/** What builds and workers tell each other, and the checks on it. Nothing read from Redis is used unchecked. */
import { randomBytes } from 'node:crypto';
import { serialize } from 'node:v8';
import { Ajv } from 'ajv';
import type { OptionsOf } from '../../support/schema.js';
import { digestOf, sha256 } from '../digest.js';
import { fingerprintOnDisk } from '../fingerprint.js';
import type { AnyStep } from '../step.js';
import { ID_PATTERN } from './keyspace.js';

const id = { type: 'string', pattern: ID_PATTERN } as const;
const digest = { type: 'string', pattern: '^[0-9a-f]{64}$' } as const;
/** Safe to print. */
const word = { type: 'string', pattern: '^[\\w.+-]{1,100}$' } as const;
const text = { type: 'string', pattern: '^[^\\u0000-\\u0008\\u000b-\\u001f\\u007f-\\u009f]*$' } as const;

/** This and `presence` are read by other versions too, so they may gain fields but never lose one. */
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

const order = {
  type: 'object',
  properties: { step: word, job: word, shared: reference, input: reference },
  required: ['step', 'job', 'shared', 'input'],
} as const;

/** A worker that leaves says so with no threads. */
const presence = {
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

/** The serialized output follows it, unless there is an error. */
const result = {
  type: 'object',
  properties: {
    kind: { enum: ['result'] },
    worker: id,
    ticket: word,
    seconds: { type: 'number', minimum: 0, maximum: 1e9 },
    seal: digest,
    error: {
      type: 'object',
      properties: { name: text, message: text, stack: text, option: text, line: { type: 'integer' } },
      required: ['name', 'message'],
    },
  },
  required: ['kind', 'worker', 'ticket', 'seconds', 'seal'],
} as const;

const refusal = {
  type: 'object',
  properties: { kind: { enum: ['refusal'] }, ticket: word, reason: { enum: ['leaving', 'unreadable'] } },
  required: ['kind', 'ticket', 'reason'],
} as const;

export type Release = OptionsOf<typeof release>;
export type Reference = OptionsOf<typeof reference>;
export type Order = OptionsOf<typeof order>;
export type Presence = OptionsOf<typeof presence>;
export type Result = OptionsOf<typeof result>;
export type Message = Presence | Result | OptionsOf<typeof refusal>;

const ajv = new Ajv({ validateSchema: false });
const isRelease = ajv.compile<Release>(release);
const isMessage = ajv.compile<Message>({ anyOf: [result, presence, refusal] });
export const isOrder = ajv.compile<Order>(order);

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

export function readRelease(json: string): Release | undefined {
  const value = parsed(json);
  return isRelease(value) ? value : undefined;
}

export function writeMessage(message: Message, body: Buffer = Buffer.alloc(0)): Buffer {
  // An error may quote a user's file, whose control characters must not make it invalid.
  const json = JSON.stringify(message, (_key, value: unknown) =>
    typeof value === 'string' ? value.replace(/[^\P{Cc}\n\t]/gu, '?') : value,
  );
  return Buffer.concat([Buffer.from(`${json}\n`), body]);
}

export function readMessage(bytes: Buffer): { message: Message; body: Buffer } | undefined {
  const end = bytes.indexOf('\n');
  const message = parsed(bytes.toString('utf8', 0, end));
  return isMessage(message) ? { message, body: bytes.subarray(end + 1) } : undefined;
}

/** Ties an output to what was run, and by which code, so that it cannot be taken for that of another task. */
export function sealOf({ code }: Release, { step, job, shared, input }: Order, body: Buffer): string {
  return sha256([code, step, job, shared.digest, input.digest, sha256(body)].join(' '));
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
