import { statSync } from 'node:fs';
import { Cache } from '../engine/cache.js';
import { Engine } from '../engine/engine.js';
import type { Executor } from '../engine/executor.js';
import type { BackendHost } from '../engine/native/host.js';
import { type PoolOptions, ThreadPool } from '../engine/thread-pool.js';
import { SpecError } from '../spec/diagnostics.js';
import { loadSpec, type Spec } from '../spec/load.js';
import { InputError } from '../support/errors.js';
import { withBackend } from './backend.js';
import { catalog } from './catalog.js';
import type { BuildFlags } from './options.js';

/** Reads every spec before anything runs, and reports the mistakes of all. */
export function loadSpecs(paths: string[], { set }: Pick<BuildFlags, 'set'>): Spec[] {
  const messages: string[] = [];
  const specs = paths.flatMap((path) => {
    try {
      return [loadSpec(path, catalog, set)];
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      messages.push(error.message);
      return [];
    }
  });
  if (messages.length > 0) throw new InputError(messages.join('\n'));
  const namesake = specs.find(({ name }, index) => specs.findIndex((other) => other.name === name) < index);
  if (namesake)
    throw new InputError(`two specs are named "${namesake.name}", so they would share an output folder`);
  return specs;
}

export function requireFolders(flags: Partial<Pick<BuildFlags, 'out' | 'cache'>>): void {
  for (const name of ['out', 'cache'] as const) {
    const path = flags[name];
    if (path !== undefined && statSync(path, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new InputError(`--${name}: ${path} is a file, not a folder`);
    }
  }
}

type ExecutorFlags = Pick<BuildFlags, 'jobs' | 'backend' | 'redis' | 'wait'> & Pick<PoolOptions, 'preload'>;

async function startExecutor(
  { jobs, redis, wait, preload }: ExecutorFlags,
  host: BackendHost,
): Promise<Executor> {
  const startThreads = (): ThreadPool => new ThreadPool({ threads: jobs, host, preload });
  if (!redis) return startThreads();
  // BullMQ is slow to load, so a local build does without it.
  const { clusterExecutor } = await import('./cluster.js');
  return clusterExecutor({ url: redis, waitSeconds: wait }, startThreads);
}

export function withEngine<Value>(
  cache: string,
  flags: ExecutorFlags,
  work: (engine: Engine, host: BackendHost) => Promise<Value>,
): Promise<Value> {
  return withBackend(flags.backend, async (host) => {
    const engine = new Engine(new Cache(cache), await startExecutor(flags, host));
    try {
      return await work(engine, host);
    } finally {
      engine.cancelObsolete();
      await engine.executor.close();
    }
  });
}
