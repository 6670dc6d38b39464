/**
 * Runs tasks on other machines. Redis holds nothing that the build cannot make again: the build keeps every open
 * task, sends again what gets lost, and takes one answer for each. So a task may run twice, but counts once.
 *
 *   run --> waits its turn --> in the queue --> with a worker --> answered
 *                                  ^                 |
 *                                  +-----------------+  the worker left or died, Redis lost the
 *                                                       task, or the answer was damaged
 */
import { setTimeout as pause } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import type { Redis } from 'ioredis';
import { durationText } from '../../support/duration.js';
import { TargetError } from '../../support/errors.js';
import { type Executor, type ExecutorStatus, openReply, type Task, type TaskOwner } from '../executor.js';
import type { AnyStep } from '../step.js';
import { Turns } from '../turns.js';
import { type Parcel, parcelOf } from './inputs.js';
import { clearBuild, collect, renewLease, runningBuilds } from './keyspace.js';
import { newId, readMessage, type Release, type Result, sealOf } from './messages.js';
import { Roster } from './roster.js';
import { type Server, TICK_SECONDS } from './server.js';
import { type Shipment, TaskQueue } from './task-queue.js';

/** A task that brings its worker down must not work its way through the whole cluster. */
const MOST_LOSSES = 5;
const AUDIT_MS = 1000;
/** Workers need a tick or two to notice a build. */
const GREETING_SECONDS = 1.5;

interface Errand extends Shipment {
  ticket: string;
  losses: number;
  answer(result: Result, body: Buffer): void;
  fail(error: unknown): void;
}

export class ClusterExecutor implements Executor {
  /** One build then feeds thousands of cores, and a crash still loses only seconds. */
  readonly taskSeconds = 1;
  private readonly build = newId();
  private readonly redis: Redis;
  private readonly queue: TaskQueue;
  private readonly roster: Roster;
  private readonly stepNames: Map<string, string>;
  private readonly sharedParcels = new WeakMap<Uint8Array, Parcel>();
  private readonly errands = new Map<string, Errand>();
  /** One task waits in Redis for each that runs. The others wait here, where steps take turns. */
  private readonly turns = new Turns(() => 2 * Math.max(1, this.roster.threads));
  private readonly stopTending: () => void;
  private unservedSeconds = 0;
  private isClosed = false;

  /** @param local Runs the tasks of all other steps than these. */
  constructor(
    private readonly server: Server,
    private readonly release: Release,
    steps: AnyStep[],
    private readonly local: Executor,
  ) {
    this.stepNames = new Map(steps.map(({ module, name }) => [module, name]));
    this.roster = new Roster(release);
    this.redis = server.connect();
    this.stopTending = server.tend(
      () => renewLease(this.redis, this.build, JSON.stringify(release)),
      () => this.tick(),
    );
    this.queue = new TaskQueue(server, this.redis, this.build, (ticket) => this.retry(ticket, true));
    void this.readInbox(server.connect());
  }

  /** Results are folded in order, so this lets a machine be four times slower than the rest without holding them up. */
  get width(): number {
    return 4 * Math.max(1, this.roster.threads);
  }

  run(task: Task, owner: TaskOwner): Promise<unknown> {
    const step = this.stepNames.get(task.module);
    if (step === undefined) return this.local.run(task, owner);
    return this.turns.take(owner, async () => {
      const { result, body } = await this.delegate(this.shipmentOf(step, task), owner.signal);
      owner.seconds += result.seconds;
      return openReply(result.error ? { error: result.error } : { output: deserialize(body) });
    });
  }

  private shipmentOf(step: string, task: Task): Shipment {
    const shared = this.sharedParcels.get(task.shared) ?? parcelOf(task.shared);
    this.sharedParcels.set(task.shared, shared);
    const input = parcelOf(serialize(task.input));
    return {
      order: { step, job: task.job, shared: shared.reference, input: input.reference },
      parcels: [shared, input],
    };
  }

  private delegate(shipment: Shipment, signal: AbortSignal): Promise<{ result: Result; body: Buffer }> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const cancel = (): void => errand.fail(signal.reason);
      const end = (): void => {
        this.errands.delete(errand.ticket);
        signal.removeEventListener('abort', cancel);
      };
      const errand: Errand = {
        ...shipment,
        ticket: this.queue.add(shipment),
        losses: 0,
        answer: (result, body) => {
          end();
          this.queue.forget(errand.ticket);
          resolve({ result, body });
        },
        fail: (error) => {
          end();
          this.queue.withdraw(errand.ticket);
          reject(error);
        },
      };
      this.errands.set(errand.ticket, errand);
      signal.addEventListener('abort', cancel);
    });
  }

  private retry(ticket: string, isLoss: boolean): void {
    const errand = this.errands.get(ticket);
    // While Redis refuses writes every task is lost, through no fault of its own. --wait limits that time.
    if (errand && isLoss && !this.server.isRefusing) errand.losses++;
    if (errand && errand.losses >= MOST_LOSSES) {
      const message = `a task was lost ${MOST_LOSSES} times; the workers or Redis may be out of memory`;
      return errand.fail(new TargetError(message));
    }
    this.queue.withdraw(ticket);
    if (!errand) return;
    this.errands.delete(ticket);
    errand.ticket = this.queue.add(errand);
    this.errands.set(errand.ticket, errand);
  }

  private async readInbox(inbox: Redis): Promise<void> {
    let auditAt = 0;
    while (!this.isClosed) {
      try {
        const isAuditDue = performance.now() > auditAt;
        const missing = isAuditDue ? await this.queue.missing() : [];
        if (isAuditDue) auditAt = performance.now() + AUDIT_MS;
        for (const bytes of await collect(inbox, this.build, missing.length === 0)) this.receive(bytes);
        // A worker answers before it gives up its ticket, so an answer would have been among those.
        for (const ticket of missing) if (this.errands.has(ticket)) this.retry(ticket, true);
      } catch (error) {
        this.server.noteError(error);
        await pause(1000 * TICK_SECONDS, undefined, { ref: false });
      }
    }
  }

  private receive(bytes: Buffer): void {
    const read = readMessage(bytes);
    if (!read) return;
    const { message, body } = read;
    if (message.kind === 'presence') {
      this.roster.notePresence(message);
      return this.turns.admit();
    }
    const errand = this.errands.get(message.ticket);
    if (!errand) return;
    if (message.kind === 'refusal') return this.retry(message.ticket, message.reason !== 'leaving');
    if (message.seal !== sealOf(this.release, errand.order, body)) return this.retry(message.ticket, true);
    this.roster.noteResult(message);
    errand.answer(message, body);
  }

  private tick(): void {
    this.roster.tick();
    if (this.roster.threads > 0) this.unservedSeconds = 0;
    else if (this.errands.size > 0 && !this.server.isSilent) this.unservedSeconds += TICK_SECONDS;
    const errands = [...this.errands.values()];
    const { failure } = this;
    if (failure) for (const errand of errands) errand.fail(failure);
    this.queue.dropUnusedInputs(errands);
  }

  /** Lasts only as long as its cause, so a watch recovers. */
  private get failure(): TargetError | undefined {
    const waited = `waited ${durationText(this.server.waitSeconds)}; --wait sets how long`;
    if (this.server.isLost) return new TargetError(`${this.server.complaint} (${waited})`);
    if (
      this.roster.threads > 0 ||
      this.unservedSeconds <= Math.max(GREETING_SECONDS, this.server.waitSeconds)
    )
      return undefined;
    return new TargetError([`no worker came (${waited})`, ...this.roster.refusals].join('; '));
  }

  status(): ExecutorStatus {
    if (this.server.isSilent) return { state: [this.server.complaint], speeds: [] };
    const { state, speeds } = this.roster.status;
    const isUnserved = this.roster.threads === 0 && this.unservedSeconds >= GREETING_SECONDS;
    return { state: isUnserved ? ['no worker; start one with: ldpc-forge worker', ...state] : state, speeds };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.stopTending();
    await this.server.close(async () => {
      await this.queue.close();
      await clearBuild(this.redis, this.build);
      await runningBuilds(this.redis);
    });
    await this.local.close();
  }
}
