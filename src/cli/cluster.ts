/** The two ends of a cluster: the `worker` command, and the executor of a build. */
import { ClusterExecutor } from '../engine/cluster/cluster-executor.js';
import { ClusterWorker } from '../engine/cluster/cluster-worker.js';
import { releaseOf } from '../engine/cluster/messages.js';
import { Server, type ServerOptions } from '../engine/cluster/server.js';
import type { Executor } from '../engine/executor.js';
import { ThreadPool } from '../engine/thread-pool.js';
import { builtInSteps } from '../steps/index.js';
import { InputError } from '../support/errors.js';
import { plural } from '../support/numbers.js';
import { onInterrupt } from './interrupt.js';
import { type BuildFlags, EXIT, REDIS_VARIABLE } from './options.js';
import { complain, warn } from './terminal.js';
import { version } from './version.js';

async function reachServer(options: ServerOptions): Promise<Server> {
  const server = await Server.reach(options);
  if (server.warning) warn(server.warning);
  return server;
}

export async function clusterExecutor(options: ServerOptions, local: () => Executor): Promise<Executor> {
  const server = await reachServer(options);
  const steps = builtInSteps();
  return new ClusterExecutor(server, releaseOf(version, steps), steps, local());
}

export async function workerCommand({
  redis,
  wait,
  jobs,
}: Pick<BuildFlags, 'redis' | 'wait' | 'jobs'>): Promise<number> {
  if (!redis) throw new InputError(`a worker needs --redis URL, or the URL in ${REDIS_VARIABLE}`);
  const server = await reachServer({ url: redis, waitSeconds: wait });
  const steps = builtInSteps();
  const release = releaseOf(version, steps);
  const pool = new ThreadPool({ threads: jobs });
  const worker = new ClusterWorker({ server, release, steps, threads: jobs, pool }, complain);
  const stop = new Promise<void>(onInterrupt);
  complain(`Worker ${worker.name} is ready, with ${plural(jobs, 'thread')}. Ctrl-C stops.`);
  await worker.serve(stop);
  return EXIT.done;
}
