/**
 * A worker's end of one build's queue. BullMQ hands over a job, and renews its lock while we fetch the inputs and run
 * the task on a thread. The result is the job's return value. An error of the task itself is a result too, since it
 * would come again; the job fails only if its request or an input is damaged, and the build then sends it anew.
 *
 * A task stops when its lock is gone: the build has cancelled it, or BullMQ has taken it for stalled.
 */
import { deserialize, serialize } from 'node:v8';
import { type Job, WaitingError, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Executor, Task } from '../executor.js';
import type { AnyStep } from '../step.js';
import { PREFIX, writeIfRunning } from './keyspace.js';
import {
  checksumOf,
  isTaskRequest,
  printableError,
  type Release,
  type TaskRequest,
  type TaskResult,
} from './messages.js';
import type { PayloadCache } from './payloads.js';
import { type Server, TICK_SECONDS } from './server.js';

/** A dead worker's tasks go to others after this long. */
const LOCK_MS = 5000;
/** Also the longest that a cancelled task goes on. */
const LOCK_RENEWAL_MS = 1000;
/** BullMQ does not renew a lock while it sends the return value, so a long one would never arrive in time. */
const LARGEST_RETURNED_OUTPUT = 16_384;
/** An output that its build has not fetched by then belongs to a cancelled task. */
const OUTPUT_SECONDS = 600;

/** What a worker has for all the builds that it serves. */
export interface WorkerContext {
  id: string;
  release: Release;
  steps: AnyStep[];
  threads: number;
  pool: Executor;
  server: Server;
  redis: Redis;
  /** For large inputs and outputs, which would otherwise hold up the renewal of locks. */
  bulkRedis: Redis;
  inputs: PayloadCache;
}

export class Consumer {
  tasksDone = 0;
  private readonly worker: Worker;
  private readonly running = new Set<Job>();

  constructor(
    private readonly context: WorkerContext,
    private readonly build: string,
  ) {
    // BullMQ passes a signal only to a function that declares three parameters.
    this.worker = new Worker(build, (job, _token, signal) => this.process(job, signal as AbortSignal), {
      connection: context.redis,
      prefix: PREFIX,
      concurrency: context.threads,
      lockDuration: LOCK_MS,
      lockRenewTime: LOCK_RENEWAL_MS,
      drainDelay: 1,
      runRetryDelay: 1000 * TICK_SECONDS,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
      skipStalledCheck: true,
      skipVersionCheck: true,
    });
    this.worker.on('error', context.server.noteError);
    this.worker.on('lockRenewalFailed', (jobIds) => jobIds.forEach((jobId) => this.worker.cancelJob(jobId)));
  }

  private async process(job: Job, signal: AbortSignal): Promise<TaskResult> {
    // A job that was on its way as we closed. Its lock runs out, and it goes to another worker.
    if (this.worker.closing) throw new WaitingError();
    const request: unknown = job.data;
    if (!isTaskRequest(request)) throw new Error('the request is damaged');
    this.running.add(job);
    try {
      return await this.runTask(String(job.id), request, signal);
    } finally {
      this.running.delete(job);
    }
  }

  private async runTask(jobId: string, request: TaskRequest, signal: AbortSignal): Promise<TaskResult> {
    const { id, release, pool, bulkRedis } = this.context;
    const task = await this.taskOf(request);
    // With an owner to each task, the pool takes them as they come, so builds share it evenly.
    const owner = { signal, seconds: 0 };
    let output: Buffer = Buffer.alloc(0);
    let error: TaskResult['error'];
    try {
      output = serialize(await pool.run(task, owner));
    } catch (thrown) {
      error = printableError(thrown);
    }
    // This error tells BullMQ to leave the job as it is: it is no longer ours.
    if (signal.aborted) throw new WaitingError();
    this.tasksDone++;
    const result = {
      worker: id,
      seconds: owner.seconds,
      checksum: checksumOf(release, request, output),
      error,
    };
    if (output.length <= LARGEST_RETURNED_OUTPUT) return { ...result, base64: output.toString('base64') };
    await writeIfRunning(bulkRedis, this.build, ['setex', `${jobId}:output`, OUTPUT_SECONDS, output]);
    return result;
  }

  /** A request only names a step and a job. The code is always this installation's own. */
  private async taskOf(request: TaskRequest): Promise<Task> {
    const { steps, inputs } = this.context;
    const { job } = request;
    const step = steps.find(({ name }) => name === request.step);
    if (!step?.jobs?.some(({ name }) => name === job)) throw new Error('the job is unknown');
    const downloads = [request.shared, request.input].map((reference) => inputs.get(this.build, reference));
    const [shared, input] = await Promise.all(downloads);
    if (!shared || !input) throw new Error('an input is missing or damaged');
    return {
      module: step.module,
      job,
      shared,
      sharedDigest: request.shared.digest,
      input: deserialize(input),
    };
  }

  /** Stops the running tasks, and puts their jobs back at the head of the queue without waiting for a stall. */
  async close(): Promise<void> {
    const stopped = [...this.running];
    this.worker.cancelAllJobs();
    // First, or this worker could take the jobs again.
    await this.worker.close(true);
    await Promise.allSettled(stopped.map((job) => job.moveToWait(job.token)));
  }
}
