/**
 * Runs tasks on this machine's threads. Piscina starts the threads, replaces those that die, and ends the thread of a
 * cancelled task. Its own queue stays empty, since the scheduler hands it a task only when a thread is free. It is
 * loaded for the first task, so a build that finds everything in the cache does without it.
 */
import type { Piscina } from 'piscina';
import { messageOf, TargetError } from '../support/errors.js';
import { addressSpaceLimit } from './address-space.js';
import { type Executor, outputOf, type Task, type TaskOwner, type TaskReply } from './executor.js';
import { errorCode } from './files.js';
import type { BackendHost } from './native/host.js';
import type { ThreadSettings } from './native/thread-channel.js';
import { Scheduler } from './scheduler.js';
import { printThreadOutput } from './thread-output.js';

export interface PoolOptions {
  threads: number;
  host: BackendHost;
  /** Start at once, with these modules loaded and one thread to spare for those that a cancellation ends. */
  preload?: string[];
}

/** What each thread is started with. */
export interface ThreadData {
  preload: string[];
  backendSettings: ThreadSettings;
}

export class ThreadPool implements Executor {
  /** Twice the threads, so that a thread never waits for results to be folded in order. */
  readonly width: number;
  /** Long enough to hide the hand-over of about a millisecond. A watch takes less, so that an edit finds a thread soon. */
  readonly taskSeconds: number;
  private pool?: Promise<Piscina>;
  private readonly scheduler = new Scheduler(() => this.options.threads);

  constructor(private readonly options: PoolOptions) {
    this.width = 2 * options.threads;
    this.taskSeconds = options.preload ? 0.05 : 0.2;
    if (options.preload) void this.sharedPool();
  }

  private sharedPool(): Promise<Piscina> {
    const { threads, host, preload } = this.options;
    this.pool ??= preload ? startPool(host, threads + 1, threads + 1, preload) : startPool(host, 1, threads);
    return this.pool;
  }

  run(task: Task, owner: TaskOwner): Promise<unknown> {
    return this.scheduler.run(() => this.runOnThread(task, owner), owner).then(outputOf);
  }

  private async runOnThread(task: Task, owner: TaskOwner): Promise<TaskReply> {
    const { signal } = owner;
    const started = performance.now();
    const pool = await (task.isIsolated ? startPool(this.options.host, 1, 1) : this.sharedPool());
    try {
      return (await pool.run(task, { signal })) as TaskReply;
    } catch (error) {
      signal.throwIfAborted();
      const isOutOfMemory = errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY';
      throw new TargetError(
        isOutOfMemory ? 'its thread ran out of memory' : `its thread crashed: ${messageOf(error)}`,
      );
    } finally {
      if (task.isIsolated) await pool.destroy();
      owner.seconds += (performance.now() - started) / 1000;
    }
  }

  async close(): Promise<void> {
    const pool = await this.pool;
    await pool?.destroy();
  }
}

async function startPool(
  host: BackendHost,
  minThreads: number,
  maxThreads: number,
  preload: string[] = [],
): Promise<Piscina> {
  const { Piscina } = await import('piscina');
  const pool = new Piscina({
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads,
    maxThreads,
    idleTimeout: Infinity,
    workerData: { preload, backendSettings: host.threadSettings } satisfies ThreadData,
    recordTiming: false,
    // By default each thread reserves 512 MB for compiled code, of which it uses a few.
    resourceLimits: addressSpaceLimit() === undefined ? undefined : { codeRangeSizeMb: 64 },
  });
  pool.on('message', printThreadOutput);
  pool.on('message', (message) => host.onThreadMessage(message));
  // A thread that dies between tasks is replaced. One that dies in a task fails that task.
  pool.on('error', () => undefined);
  return pool;
}
