/**
 * A build's end of its BullMQ queue. Redis holds nothing that the build cannot make again: the build keeps every open
 * task, adds a new job for it whenever one is lost, and takes one result. So a task may run twice, but counts once.
 *
 *                  +-- its worker left, or died (a stall) --+
 *                  v                                        |
 *   unsent --> waiting -------------------------------> active --> completed --> checked --> done
 *     ^            |                                        |                       |
 *     +------------+----------------------------------------+-----------------------+
 *       a new job: Redis dropped the job or its event, the worker failed it, or the result is damaged
 *
 * BullMQ does the upper loop, and brings results and failures as events. The lower loop is ours, because BullMQ takes
 * Redis to be durable: its `attempts` are stored with the job, and `waitUntilFinished` waits for ever for a job that a
 * restart has dropped. Nor can it retry a job that has completed with a damaged result.
 */
import { setTimeout as pause, setImmediate as nextTurn } from 'node:timers/promises';
import { Queue, QueueEvents, type QueueEventsListener, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import { TargetError } from '../../support/errors.js';
import { keyOf, PREFIX } from './keyspace.js';
import { checksumOf, isTaskResult, type Release, type TaskRequest, type TaskResult } from './messages.js';
import { type Payload, PayloadUploader } from './payloads.js';
import { type Server, TICK_SECONDS } from './server.js';

/** A task that brings its worker down must not work its way through the whole cluster. */
const MOST_LOSSES = 5;
const STALL_CHECK_MS = 1000;
/** BullMQ's usual 10,000 are too few for a burst of tasks on thousands of cores. Each audit drops those read. */
const MOST_EVENTS = 1_000_000;

export interface RemoteTask {
  request: TaskRequest;
  inputs: Payload[];
  losses: number;
}

/** With its serialized output. */
type CheckedResult = TaskResult & { output: Buffer };

/** One BullMQ job of a task. */
interface Attempt {
  task: RemoteTask;
  /** Whether Redis should list the job as waiting or active. */
  isQueued: boolean;
  /** Without a result if the job was lost. */
  resolve(result?: CheckedResult): void;
  reject(error: unknown): void;
}

interface AuditListener extends QueueEventsListener {
  audit(args: { missing: string }, eventId: string): void;
}

export class TaskQueue {
  private readonly queue: Queue;
  private readonly events: QueueEvents;
  private readonly stallChecker: Worker;
  /** For large inputs and outputs, so that a long transfer does not cost the lease. */
  private readonly bulkRedis: Redis;
  private readonly uploader: PayloadUploader;
  /** By job id. */
  private readonly attempts = new Map<string, Attempt>();
  private readonly unsent: string[] = [];
  /** Ends when every batch so far has been sent. */
  private sending = Promise.resolve();
  /** Ends when Redis has every job that is marked as queued. Unlike `sending`, it waits for no upload. */
  private adding: Promise<unknown> = Promise.resolve();
  private jobCount = 0;
  private isClosed = false;

  constructor(
    private readonly server: Server,
    private readonly redis: Redis,
    private readonly build: string,
    private readonly release: Release,
  ) {
    const { noteError } = server;
    const options = { connection: redis, prefix: PREFIX, skipVersionCheck: true };
    this.bulkRedis = server.connect();
    this.uploader = new PayloadUploader(this.bulkRedis, build);
    this.queue = new Queue(build, { ...options, streams: { events: { maxLen: MOST_EVENTS } } });
    this.queue.on('error', noteError);

    // The check writes keys, so it is the build's: a worker's could outlast the build. We count the stalls too, since
    // BullMQ reports `maxStalledCount` only through the next worker to take the job, and none may be left.
    const stalls = { stalledInterval: STALL_CHECK_MS, maxStalledCount: Number.MAX_SAFE_INTEGER };
    this.stallChecker = new Worker(build, null, { ...options, ...stalls });
    this.stallChecker.on('error', noteError);
    this.stallChecker.on('stalled', (jobId) => this.onStalled(jobId));
    this.stallChecker.startStalledCheckTimer().catch(noteError);

    // A read with a timeout has a timer, which would keep the process alive after an outage.
    this.events = new QueueEvents(build, {
      ...options,
      autorun: false,
      lastEventId: '0',
      blockingTimeout: 0,
    });
    this.events.on('error', noteError);
    this.events.on('completed', ({ jobId, returnvalue }) => void this.onCompleted(jobId, returnvalue));
    this.events.on('failed', ({ jobId }) => this.attempts.get(jobId)?.resolve());
    this.events.on<AuditListener>('audit', ({ missing }: { missing: string }, eventId: string) =>
      this.onAudit(missing, eventId),
    );
    void this.readEvents();
  }

  get isIdle(): boolean {
    return this.attempts.size === 0;
  }

  async run(task: RemoteTask, signal: AbortSignal): Promise<CheckedResult> {
    while (task.losses < MOST_LOSSES) {
      const result = await this.runAsJob(task, signal);
      if (result) return result;
      task.losses++;
    }
    throw new TargetError(`a task was lost ${MOST_LOSSES} times; the workers or Redis may be out of memory`);
  }

  /** Each attempt has a job id of its own, so a late event of an earlier one is ignored. */
  private async runAsJob(task: RemoteTask, signal: AbortSignal): Promise<CheckedResult | undefined> {
    signal.throwIfAborted();
    this.jobCount++;
    const jobId = `t${this.jobCount}`;
    const cancel = (): void => this.attempts.get(jobId)?.reject(signal.reason);
    signal.addEventListener('abort', cancel);
    try {
      return await new Promise((resolve, reject) =>
        this.add(jobId, { task, isQueued: false, resolve, reject }),
      );
    } finally {
      signal.removeEventListener('abort', cancel);
      if (this.attempts.get(jobId)?.isQueued) this.remove(jobId).catch(this.server.noteError);
      this.attempts.delete(jobId);
    }
  }

  private add(jobId: string, attempt: Attempt): void {
    this.attempts.set(jobId, attempt);
    this.unsent.push(jobId);
    // Batches go one at a time, so that no input is uploaded twice.
    if (this.unsent.length === 1) this.sending = this.sending.then(() => this.sendBatch());
  }

  private async sendBatch(): Promise<void> {
    // Gathers the tasks of this turn of the event loop.
    await nextTurn();
    const jobIds = this.unsent.splice(0);
    const inputs = jobIds.flatMap((jobId) => this.attempts.get(jobId)?.task.inputs ?? []);
    // If Redis refuses an input, a worker fails the job. If it refuses the job, an audit finds it missing.
    await this.uploader.upload(inputs).catch(this.server.noteError);
    const jobs = [];
    for (const jobId of jobIds) {
      const attempt = this.attempts.get(jobId);
      if (!attempt) continue;
      attempt.isQueued = true;
      jobs.push({ name: 'task', data: attempt.task.request, opts: { jobId } });
    }
    this.adding = this.queue.addBulk(jobs).catch(this.server.noteError);
    await this.adding;
  }

  /** BullMQ removes no job that is locked. A worker whose lock is gone stops the task, when it next renews it. */
  private async remove(jobId: string): Promise<void> {
    await this.adding;
    while (!this.isClosed) {
      const isRemoved = await this.queue.remove(jobId);
      if (isRemoved) return;
      await this.redis.del(keyOf(this.build, `${jobId}:lock`));
    }
  }

  /** BullMQ stops reading at an event that is no JSON. The stream is then dropped, and an audit finds what it held. */
  private async readEvents(): Promise<void> {
    while (!this.isClosed) {
      await this.events.run().catch(this.server.noteError);
      await pause(1000 * TICK_SECONDS, undefined, { ref: false });
      if (!this.isClosed) await this.redis.del(keyOf(this.build, 'events')).catch(this.server.noteError);
    }
  }

  private async onCompleted(jobId: string, returned: unknown): Promise<void> {
    const attempt = this.attempts.get(jobId);
    if (!attempt) return;
    if (!isTaskResult(returned)) return attempt.resolve();
    // The job has left the queue, so an audit must not miss it while its output is on the way.
    attempt.isQueued = false;
    const output = await this.outputOf(jobId, returned);
    if (output && returned.checksum === checksumOf(this.release, attempt.task.request, output)) {
      attempt.resolve({ ...returned, output });
    } else {
      attempt.resolve();
    }
  }

  private async outputOf(jobId: string, { base64 }: TaskResult): Promise<Buffer | null> {
    if (base64 !== undefined) return Buffer.from(base64, 'base64');
    return this.bulkRedis.getdelBuffer(keyOf(this.build, `${jobId}:output`)).catch(() => null);
  }

  /** BullMQ has put the job back in the queue, where it stays unless this loss is the last. */
  private onStalled(jobId: string): void {
    const attempt = this.attempts.get(jobId);
    if (!attempt) return;
    const isLastLoss = attempt.task.losses + 1 >= MOST_LOSSES;
    if (isLastLoss) attempt.resolve();
    else attempt.task.losses++;
  }

  /**
   * Looks for jobs that are neither waiting nor active. Such a job is lost, unless it has just completed. So the list
   * goes through the stream of events, where it comes after any such result. This also spares the tasks while Redis
   * refuses writes: the list is refused too, and no loss is counted.
   */
  async audit(): Promise<void> {
    const queued = [...this.attempts].flatMap(([jobId, { isQueued }]) => (isQueued ? [jobId] : []));
    if (queued.length === 0) return;
    await this.adding;
    const listed = new Set(await this.queue.getRanges(['wait', 'active'], 0, -1));
    if (this.isClosed) return;
    const missing = queued.filter((jobId) => !listed.has(jobId));
    await this.redis.xadd(keyOf(this.build, 'events'), '*', 'event', 'audit', 'missing', missing.join(' '));
  }

  private onAudit(missing: string, eventId: string): void {
    for (const jobId of String(missing).split(' ')) {
      const attempt = this.attempts.get(jobId);
      if (attempt?.isQueued) attempt.resolve();
    }
    // The events hold the results, so those that have been read must not pile up.
    this.redis.xtrim(keyOf(this.build, 'events'), 'MINID', eventId).catch(this.server.noteError);
  }

  failAll(error: Error): void {
    for (const attempt of this.attempts.values()) attempt.reject(error);
  }

  dropUnusedInputs(): void {
    const inUse = [...this.attempts.values()].flatMap(({ task }) => task.inputs);
    this.uploader.dropUnused(inUse).catch(this.server.noteError);
  }

  /** Once this ends, the queue writes nothing more. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([this.stallChecker.close(true), this.events.close(), this.sending]);
    await this.queue.close();
  }
}
