/** The thread pool for a step that a command runs, with no cache and no record of its tasks. */
import { setMaxListeners } from 'node:events';
import { serialize } from 'node:v8';
import { sha256 } from '../engine/digest.js';
import { inSharedMemory } from '../engine/executor.js';
import type { BackendHost } from '../engine/native/host.js';
import type { AnyStep } from '../engine/step.js';
import { ThreadPool } from '../engine/thread-pool.js';
import { inPlace, type Runner } from '../support/job.js';

export async function withPoolRunner<Value>(
  { module }: AnyStep,
  threads: number,
  host: BackendHost,
  work: (runner: Runner) => Promise<Value>,
): Promise<Value> {
  if (threads === 1) return work(inPlace);
  const pool = new ThreadPool({ threads, host });
  const owner = { signal: new AbortController().signal, seconds: 0 };
  setMaxListeners(0, owner.signal);
  const open: Runner['open'] = (job, data) => {
    const shared = inSharedMemory(serialize(data));
    const task = { module, job: job.name, shared, sharedDigest: sha256(shared) };
    return (input) => pool.run({ ...task, input }, owner) as Promise<never>;
  };
  try {
    return await work({ ...inPlace, open, width: pool.width });
  } finally {
    await pool.close();
  }
}
