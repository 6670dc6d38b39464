/**
 * The workers that a build has heard from lately, and their speeds. A worker is known from its first heartbeat until
 * it says that it leaves, or has been silent for five seconds. Its speed is taken over the last ten seconds.
 *
 * BullMQ's `getWorkers` cannot serve: it needs CLIENT LIST, which hosted servers often deny, and it does not see a
 * worker of another release, which never opens the queue.
 */
import { groupBy, sum } from '../../support/lists.js';
import { plural, significant } from '../../support/numbers.js';
import type { ExecutorStatus } from '../executor.js';
import { differenceText, type Heartbeat, type Release, type TaskResult } from './messages.js';
import { TICK_SECONDS } from './server.js';

const ABSENT_SECONDS = 5;
const SPEED_TICKS = 20;
const MOST_NAMED = 8;

interface Sample {
  at: number;
  tasks: number;
  seconds: number;
}

interface KnownWorker extends Heartbeat {
  silentSeconds: number;
  tasks: number;
  seconds: number;
  /** The totals at the last few ticks. */
  samples: Sample[];
}

/** Tasks a second, and the mean number of threads at work, since the oldest sample. */
function speedOf({ tasks, seconds, samples: [oldest], threads }: KnownWorker): {
  rate: number;
  busy: number;
} {
  const span = Math.max(TICK_SECONDS, (performance.now() - oldest.at) / 1000);
  return { rate: (tasks - oldest.tasks) / span, busy: Math.min(threads, (seconds - oldest.seconds) / span) };
}

function speedText(workers: KnownWorker[]): string {
  const speeds = workers.map(speedOf);
  const rate = significant(sum(speeds.map(({ rate }) => rate)), 3);
  const busy = sum(speeds.map(({ busy }) => busy)) / sum(workers.map(({ threads }) => threads));
  return `${rate} tasks/s, ${Math.round(100 * busy)}% busy`;
}

function namesText(workers: KnownWorker[]): string {
  const names = workers.slice(0, MOST_NAMED).map(({ name }) => name);
  return names.join(', ') + (workers.length > MOST_NAMED ? ` and ${workers.length - MOST_NAMED} more` : '');
}

/** The workers that are worth a look, in the order of their names. */
function slowestOf(workers: KnownWorker[]): KnownWorker[] {
  const rated = workers.map((worker) => ({ worker, rate: speedOf(worker).rate / worker.threads }));
  rated.sort((left, right) => left.rate - right.rate);
  const slowest = rated.slice(0, MOST_NAMED).map(({ worker }) => worker);
  return slowest.sort((left, right) => left.name.localeCompare(right.name));
}

export class WorkerRegistry {
  /** Of the workers that can serve this build. */
  threads = 0;
  private readonly workers = new Map<string, KnownWorker>();

  constructor(private readonly release: Release) {}

  noteHeartbeat(heartbeat: Heartbeat): void {
    const known = this.workers.get(heartbeat.worker);
    if (known) known.silentSeconds = 0;
    if (heartbeat.threads === (known?.threads ?? 0)) return;
    const samples = [{ at: performance.now(), tasks: 0, seconds: 0 }];
    if (heartbeat.threads === 0) this.workers.delete(heartbeat.worker);
    else
      this.workers.set(heartbeat.worker, { ...heartbeat, silentSeconds: 0, tasks: 0, seconds: 0, samples });
    this.recount();
  }

  noteResult({ worker: id, seconds }: TaskResult): void {
    const worker = this.workers.get(id);
    if (!worker) return;
    worker.tasks++;
    worker.seconds += seconds;
  }

  tick(): void {
    for (const [id, worker] of this.workers) {
      const { tasks, seconds, samples } = worker;
      samples.push({ at: performance.now(), tasks, seconds });
      if (samples.length > SPEED_TICKS) samples.shift();
      worker.silentSeconds += TICK_SECONDS;
      if (worker.silentSeconds > ABSENT_SECONDS) this.workers.delete(id);
    }
    this.recount();
  }

  private recount(): void {
    this.threads = sum(this.serving.map(({ threads }) => threads));
  }

  private get serving(): KnownWorker[] {
    return [...this.workers.values()].filter(({ release }) => release.code === this.release.code);
  }

  /** Why some workers get no work. */
  get mismatches(): string[] {
    const others = [...this.workers.values()].filter(({ release }) => release.code !== this.release.code);
    return [...groupBy(others, ({ release }) => differenceText(release, this.release))].map(
      ([difference, workers]) => `no work for ${namesText(workers)}: ${difference}`,
    );
  }

  get status(): ExecutorStatus {
    const { serving } = this;
    if (serving.length === 0) return { state: this.mismatches, speeds: [] };
    const summary = `${plural(serving.length, 'worker')} with ${plural(this.threads, 'thread')}`;
    const speeds = slowestOf(serving).map(
      (worker) => `${worker.name}: ${plural(worker.threads, 'thread')}, ${speedText([worker])}`,
    );
    if (serving.length > 1) speeds.push(`all: ${speedText(serving)}`);
    return { state: [summary, ...this.mismatches], speeds };
  }
}
