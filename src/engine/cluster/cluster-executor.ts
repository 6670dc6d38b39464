/**
 * Runs the tasks of built-in steps on other machines. The scheduler decides which tasks enter the queue in Redis, and
 * the queue sees each through to one checked result. At every tick the build renews its lease, by which workers find
 * it, reads their heartbeats, and has the queue look for lost jobs. Without Redis or without a worker for longer than
 * `--wait`, all open tasks fail.
 */
import { deserialize, serialize } from 'node:v8';
import type { Redis } from 'ioredis';
import { durationText } from '../../support/duration.js';
import { TargetError } from '../../support/errors.js';
import { type Executor, type ExecutorStatus, outputOf, type Task, type TaskOwner } from '../executor.js';
import { Scheduler } from '../scheduler.js';
import type { AnyStep } from '../step.js';
import { clearBuild, keyOf, renewLease, runningBuilds } from './keyspace.js';
import { isHeartbeat, newId, parseAs, type Release } from './messages.js';
import { type Payload, payloadOf } from './payloads.js';
import { type Server, TICK_SECONDS } from './server.js';
import { TaskQueue } from './task-queue.js';
import { WorkerRegistry } from './worker-registry.js';

/** A worker needs a tick or two to notice a build, and the build another to read its heartbeat. */
const DISCOVERY_SECONDS = 2;
const MOST_HEARTBEATS = 1_000_000;

export class ClusterExecutor implements Executor {
  /** One build then feeds thousands of cores, and a crash still loses only seconds. */
  readonly taskSeconds = 1;
  private readonly build = newId();
  private readonly redis: Redis;
  private readonly queue: TaskQueue;
  private readonly workers: WorkerRegistry;
  /** So that the data that many tasks share is hashed once. */
  private readonly sharedPayloads = new WeakMap<Uint8Array, Payload>();
  /** One task waits in Redis for each that runs. The others wait here, where a short step can still overtake them. */
  private readonly scheduler = new Scheduler(() => 2 * Math.max(1, this.workers.threads));
  private readonly stopHeartbeat: () => void;
  private secondsWithoutWorker = 0;

  /** @param local Runs the tasks of all other steps than these. */
  constructor(
    private readonly server: Server,
    private readonly release: Release,
    private readonly steps: AnyStep[],
    private readonly local: Executor,
  ) {
    this.workers = new WorkerRegistry(release);
    this.redis = server.connect();
    this.queue = new TaskQueue(server, this.redis, this.build, release);
    this.stopHeartbeat = server.startHeartbeat(
      () => this.heartbeat(),
      () => this.tick(),
    );
  }

  /** Results are folded in order, so this lets a machine be four times slower than the rest without holding them up. */
  get width(): number {
    return 4 * Math.max(1, this.workers.threads);
  }

  run(task: Task, owner: TaskOwner): Promise<unknown> {
    const step = this.steps.find(({ module }) => module === task.module);
    if (!step) return this.local.run(task, owner);
    return this.scheduler.run(() => this.runRemotely(step.name, task, owner), owner);
  }

  private async runRemotely(step: string, task: Task, owner: TaskOwner): Promise<unknown> {
    if (this.failure) throw this.failure;
    const shared = this.sharedPayloads.get(task.shared) ?? payloadOf(task.shared);
    this.sharedPayloads.set(task.shared, shared);
    const input = payloadOf(serialize(task.input));
    const request = { step, job: task.job, shared: shared.reference, input: input.reference };
    const result = await this.queue.run({ request, inputs: [shared, input], losses: 0 }, owner.signal);
    this.workers.noteResult(result);
    owner.seconds += result.seconds;
    return outputOf(result.error ? { error: result.error } : { output: deserialize(result.output) });
  }

  private async heartbeat(): Promise<void> {
    await renewLease(this.redis, this.build, JSON.stringify(this.release));
    const inbox = await this.redis.lpop(keyOf(this.build, 'inbox'), MOST_HEARTBEATS);
    for (const json of inbox ?? []) {
      const heartbeat = parseAs(isHeartbeat, json);
      if (heartbeat) this.workers.noteHeartbeat(heartbeat);
    }
    // A worker that has joined brings slots.
    this.scheduler.dispatch();
    await this.queue.audit();
  }

  private tick(): void {
    this.workers.tick();
    if (this.workers.threads > 0) this.secondsWithoutWorker = 0;
    else if (!this.queue.isIdle && !this.server.isSilent) this.secondsWithoutWorker += TICK_SECONDS;
    if (this.failure) this.queue.failAll(this.failure);
    this.queue.dropUnusedInputs();
  }

  /** Lasts only as long as its cause, so a watch recovers. */
  private get failure(): TargetError | undefined {
    const { isLost, problem, waitSeconds } = this.server;
    const waited = `waited ${durationText(waitSeconds)}; --wait sets how long`;
    if (isLost) return new TargetError(`${problem} (${waited})`);
    const isOverdue = this.secondsWithoutWorker > Math.max(DISCOVERY_SECONDS, waitSeconds);
    if (this.workers.threads > 0 || !isOverdue) return undefined;
    return new TargetError([`no worker came (${waited})`, ...this.workers.mismatches].join('; '));
  }

  status(): ExecutorStatus {
    if (this.server.isSilent) return { state: [this.server.problem], speeds: [] };
    const { state, speeds } = this.workers.status;
    const hasNoWorker = this.workers.threads === 0 && this.secondsWithoutWorker >= DISCOVERY_SECONDS;
    return {
      state: hasNoWorker ? ['no worker; start one with: ldpc-forge worker', ...state] : state,
      speeds,
    };
  }

  async close(): Promise<void> {
    this.stopHeartbeat();
    await this.server.close(async () => {
      await this.queue.close();
      await clearBuild(this.redis, this.build);
      // This clears what killed builds have left.
      await runningBuilds(this.redis);
    });
    await this.local.close();
  }
}
