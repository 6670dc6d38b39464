/**
 * The entry point of every pool thread. It loads the task's step, finds the job there, and runs it. What the job
 * prepares from its shared data, such as a compiled decoder, is kept for later tasks in a small cache.
 */
import { deserialize } from 'node:v8';
import { workerData } from 'piscina';
import type { AnyJob } from '../support/job.js';
import { installToolchain } from '../support/native-code.js';
import { replyWithError, type Task, type TaskReply } from './executor.js';
import { threadToolchain } from './native/thread-channel.js';
import type { AnyStep } from './step.js';
import type { ThreadData } from './thread-pool.js';

const MOST_PREPARED = 32;
/** Least recently used first. */
const prepared = new Map<string, unknown>();

const { preload, backendSettings } = workerData as ThreadData;
installToolchain(threadToolchain(backendSettings));
// Watch mode names the modules that an edit is likely to need.
for (const module of preload) await import(module);

async function stateFor(job: AnyJob, task: Task): Promise<unknown> {
  const key = `${job.name} ${task.sharedDigest}`;
  const state = prepared.has(key) ? prepared.get(key) : await job.prepare(deserialize(task.shared) as never);
  // A map keeps the order of insertion, so this moves the key to the end.
  prepared.delete(key);
  prepared.set(key, state);
  const [oldest] = prepared.keys();
  if (prepared.size > MOST_PREPARED) prepared.delete(oldest);
  return state;
}

export default async function runTask(task: Task): Promise<TaskReply> {
  try {
    const step = ((await import(task.module)) as { default: AnyStep }).default;
    const job = step.jobs?.find(({ name }) => name === task.job);
    if (!job) throw new Error(`the step ${step.name} does not list the job ${task.job}`);
    const state = await stateFor(job, task);
    return { output: await job.run(state, task.input as never) };
  } catch (error) {
    return replyWithError(error);
  }
}
