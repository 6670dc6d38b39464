/** The two ends of a cluster: the `worker` command, and the executor of a build. */
import { ClusterExecutor } from '../engine/cluster/cluster-executor.js';
import { ClusterWorker } from '../engine/cluster/cluster-worker.js';
import { releaseOf } from '../engine/cluster/messages.js';
import { Server, type ServerOptions } from '../engine/cluster/server.js';
import type { Executor } from '../engine/executor.js';
import type { BackendHost } from '../engine/native/host.js';
import { ThreadPool } from '../engine/thread-pool.js';
import { builtInSteps } from '../steps/index.js';
import { InputError } from '../support/errors.js';
import { plural } from '../support/numbers.js';
import { withBackend } from './backend.js';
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

async function serveBuilds(server: Server, threads: number, host: BackendHost): Promise<void> {
  const steps = builtInSteps();
  const release = releaseOf(version, steps);
  const pool = new ThreadPool({ threads, host });
  const worker = new ClusterWorker({ server, release, steps, threads, pool }, complain);
  const stop = new Promise<void>(onInterrupt);
  complain(`Worker ${worker.name} is ready, with ${plural(threads, 'thread')}. Ctrl-C stops.`);
  await worker.serve(stop);
}

export async function workerCommand({
  redis,
  wait,
  jobs,
  backend,
}: Pick<BuildFlags, 'redis' | 'wait' | 'jobs' | 'backend'>): Promise<number> {
  if (!redis) throw new InputError(`a worker needs --redis URL, or the URL in ${REDIS_VARIABLE}`);
  return withBackend(backend, async (host) => {
    const server = await reachServer({ url: redis, waitSeconds: wait });
    await serveBuilds(server, jobs, host);
    return EXIT.done;
  });
}
