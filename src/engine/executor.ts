/** What the engine asks of whatever runs its tasks: the thread pool, or a cluster. */
import { FileError, InputError, messageOf, TargetError } from '../support/errors.js';
import type { Runner } from '../support/job.js';

/** One run of a job. */
export interface Task {
  /** The URL of the step's module, whose definition lists the job. */
  module: string;
  job: string;
  /** The job's shared data, serialized. Workers keep what they prepared from it under its digest. */
  shared: Uint8Array;
  sharedDigest: string;
  input: unknown;
  /** Needs a thread on which no module has been loaded yet. */
  isIsolated?: boolean;
}

/** In shared memory, a large code is not copied for every task. */
export function inSharedMemory(bytes: Uint8Array): Uint8Array {
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}

/** Whose tasks these are. Threads go to the owner that has had the least of them. */
export interface TaskOwner {
  signal: AbortSignal;
  /** Thread time so far; the executor adds to it. */
  seconds: number;
}

/** Lines for the user. */
export interface ExecutorStatus {
  /** These change only when something has happened. */
  state: string[];
  speeds: string[];
}

export interface Executor extends Pick<Runner, 'width' | 'taskSeconds'> {
  run(task: Task, owner: TaskOwner): Promise<unknown>;
  /** Of an executor whose threads come and go. */
  status?(): ExecutorStatus;
  close(): Promise<void>;
}

/** Errors lose their class on the way between threads, so ours travel as data. */
export interface ErrorReply {
  error: { name: string; message: string; stack?: string; option?: string; line?: number };
}

export type TaskReply = { output: unknown } | ErrorReply;

export function replyWithError(error: unknown): ErrorReply {
  const { name = 'Error', stack, option, line } = (error ?? {}) as Partial<FileError>;
  return { error: { name, message: messageOf(error), stack, option, line } };
}

/** Throws the error that the task ended with, if any, in its own class again. */
export function outputOf(reply: TaskReply): unknown {
  if ('output' in reply) return reply.output;
  const { name, message, stack, option, line } = reply.error;
  if (name === 'FileError') throw new FileError(message, line);
  if (name === 'InputError') throw new InputError(message, option);
  if (name === 'TargetError') throw new TargetError(message);
  throw Object.assign(new Error(message), { stack });
}
