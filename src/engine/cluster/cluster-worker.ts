/**
 * Lends this machine's threads to every build of the same release that it finds in Redis. At every tick it lists the
 * builds that hold a lease, opens a consumer for each new one, closes those of builds that are over, and sends every
 * build a heartbeat. Heartbeats go to a plain list, not through BullMQ, since builds of other versions read them too.
 */
import { hostname } from 'node:os';
import { TargetError } from '../../support/errors.js';
import { plural } from '../../support/numbers.js';
import { Consumer, type WorkerContext } from './consumer.js';
import { runningBuilds, writeIfRunning } from './keyspace.js';
import { differenceText, type Heartbeat, isRelease, newId, parseAs, releaseOf } from './messages.js';
import { PayloadCache } from './payloads.js';

/** In the characters and the length that a heartbeat allows. */
function workerName(): string {
  const host = hostname().replace(/[^\w.-]/g, '-');
  return `${host.slice(0, 80)}.${process.pid}`;
}

export class ClusterWorker {
  readonly name = workerName();
  private readonly context: WorkerContext;
  /** A build of another release has no consumer. It gets heartbeats all the same, so that it can say why it waits. */
  private readonly builds = new Map<string, Consumer | undefined>();
  private wasSilent = false;
  private isLeaving = false;
  private isOutdated = false;

  constructor(
    options: Pick<WorkerContext, 'server' | 'release' | 'steps' | 'threads' | 'pool'>,
    private readonly log: (line: string) => void,
  ) {
    const redis = options.server.connect();
    const bulkRedis = options.server.connect();
    this.context = { ...options, id: newId(), redis, bulkRedis, inputs: new PayloadCache(bulkRedis) };
  }

  /** Serves until told to stop, or until Redis has been away for too long, or until its own files change. */
  async serve(stop: Promise<void>): Promise<void> {
    const { server, pool } = this.context;
    let stopHeartbeat = (): void => undefined;
    const failed = new Promise<never>((_resolve, reject) => {
      stopHeartbeat = server.startHeartbeat(
        () => this.pollBuilds(),
        () => (this.failure ? reject(this.failure) : this.logOutage()),
      );
    });
    try {
      await Promise.race([stop, failed]);
    } finally {
      this.isLeaving = true;
      stopHeartbeat();
      await server.close(() => this.leave());
      await pool.close();
    }
  }

  private get failure(): TargetError | undefined {
    const { isLost, problem } = this.context.server;
    if (this.isOutdated) return new TargetError('ldpc-forge has changed on disk; start this worker again');
    return isLost ? new TargetError(problem) : undefined;
  }

  private logOutage(): void {
    const { isSilent, problem } = this.context.server;
    if (isSilent !== this.wasSilent) this.log(isSilent ? problem : 'Redis is back');
    this.wasSilent = isSilent;
  }

  private async pollBuilds(): Promise<void> {
    const running = await runningBuilds(this.context.redis);
    if (this.isLeaving) return;
    for (const [build, consumer] of this.builds) {
      if (running.has(build)) continue;
      this.builds.delete(build);
      if (consumer) this.log(`build ${build} is over, after ${plural(consumer.tasksDone, 'task')} here`);
      void consumer?.close();
    }
    for (const [build, lease] of running) if (!this.builds.has(build)) this.join(build, lease);
    this.context.inputs.dropUnused();
    await this.sendHeartbeats(this.context.threads);
  }

  private join(build: string, lease: string): void {
    const { release, steps } = this.context;
    // Threads load their modules as they need them, so after an upgrade they would run new code under the old name.
    this.isOutdated ||= releaseOf(release.version, steps).code !== release.code;
    if (this.isOutdated) return;
    const theirs = parseAs(isRelease, lease);
    const isOurs = theirs?.code === release.code;
    this.builds.set(build, isOurs ? new Consumer(this.context, build) : undefined);
    const difference = theirs ? differenceText(theirs, release) : 'an unknown version';
    this.log(isOurs ? `working for build ${build}` : `not working for build ${build}: ${difference}`);
  }

  private async sendHeartbeats(threads: number): Promise<void> {
    const { id, release, redis } = this.context;
    const heartbeat: Heartbeat = { kind: 'presence', worker: id, name: this.name, threads, release };
    // Builds of version 0.1.0 read up to the line break.
    const line = `${JSON.stringify(heartbeat)}\n`;
    const builds = [...this.builds.keys()];
    await Promise.all(builds.map((build) => writeIfRunning(redis, build, ['rpush', 'inbox', line])));
  }

  private async leave(): Promise<void> {
    const closed = [...this.builds.values()].map((consumer) => consumer?.close());
    await Promise.all([...closed, this.sendHeartbeats(0)]);
  }
}
