import type { Piscina } from 'piscina';
import { messageOf, TargetError } from '../support/errors.js';
import { addressSpaceLimit } from './address-space.js';
import { type Executor, openReply, type Task, type TaskOwner, type TaskReply } from './executor.js';
import { errorCode } from './files.js';
import { printThreadOutput } from './thread-output.js';
import { Turns } from './turns.js';

export interface PoolOptions {
  threads: number;
  /** Start at once, with these modules loaded and one thread to spare for those that a cancellation ends. */
  preload?: string[];
}

export class ThreadPool implements Executor {
  private readonly threads: number;
  /** Twice the threads, so that a thread never waits for results to be folded in order. */
  readonly width: number;
  /** Short enough to waste little at the end of a point, long enough to hide the hand-over. */
  readonly taskSeconds = 0.05;
  private pool?: Promise<Piscina>;
  private readonly turns = new Turns(() => this.threads);

  constructor(private readonly options: PoolOptions) {
    this.threads = options.threads;
    this.width = 2 * options.threads;
    if (options.preload) void this.sharedPool();
  }

  private sharedPool(): Promise<Piscina> {
    const { threads, preload } = this.options;
    return (this.pool ??= preload ? startPool(threads + 1, threads + 1, preload) : startPool(1, threads));
  }

  run(task: Task, owner: TaskOwner): Promise<unknown> {
    return this.turns.take(owner, async () => {
      const started = performance.now();
      try {
        return openReply(await this.send(task, owner.signal));
      } finally {
        owner.seconds += (performance.now() - started) / 1000;
      }
    });
  }

  private async send(task: Task, signal: AbortSignal): Promise<TaskReply> {
    const pool = await (task.isIsolated ? startPool(1, 1) : this.sharedPool());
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
    }
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }
}

async function startPool(minThreads: number, maxThreads: number, preload: string[] = []): Promise<Piscina> {
  const { Piscina } = await import('piscina');
  const pool = new Piscina({
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads,
    maxThreads,
    idleTimeout: Infinity,
    workerData: { preload },
    recordTiming: false,
    // By default each thread reserves 512 MB for compiled code, of which it uses a few.
    resourceLimits: addressSpaceLimit() === undefined ? undefined : { codeRangeSizeMb: 64 },
  });
  pool.on('message', printThreadOutput);
  // A thread that dies between tasks is replaced. One that dies in a task fails that task.
  pool.on('error', () => undefined);
  return pool;
}
