import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import getPort from 'get-port';
import { version } from '../dist/cli/version.js';
import { emptyTally } from '../dist/coding/simulation/block.js';
import { ClusterWorker } from '../dist/engine/cluster/cluster-worker.js';
import { releaseOf } from '../dist/engine/cluster/messages.js';
import { Server } from '../dist/engine/cluster/server.js';
import { BackendHost } from '../dist/engine/native/host.js';
import { ThreadPool } from '../dist/engine/thread-pool.js';
import { builtInSteps } from '../dist/steps/index.js';
import { sum } from '../dist/support/lists.js';
import { inScratch, main } from './support.js';
import { compareBuilds, files } from './threads.js';

const [WARM_UP_SECONDS, SECONDS] = [8, 12];
const MACHINE_THREADS = 64;

async function whileRunning(children, work) {
  const ended = children.map((child) => once(child, 'exit'));
  try {
    return await work();
  } finally {
    for (const child of children) child.kill();
    await Promise.all(ended);
  }
}

function startCommand(folder, ...words) {
  return spawn(process.execPath, [main, ...words], { cwd: folder, stdio: 'ignore' });
}

/** Threads that take their time over a simulation block without using a core, and find no errors in it. */
function standInPool(taskSeconds, counts) {
  const real = new ThreadPool({ threads: 1, host: new BackendHost('wasm', console.error) });
  return {
    async run(task, owner) {
      if (task.job !== 'simulate-block') return real.run(task, owner);
      counts.running++;
      if (taskSeconds > 0) await pause(1000 * taskSeconds * (0.75 + Math.random() / 2));
      counts.running--;
      const { frames } = task.input;
      counts.tasks++;
      counts.frames += frames;
      return { total: { ...emptyTally, frames, iterations: counts.meanIterations * frames }, atErrors: [] };
    },
    close: () => real.close(),
  };
}

async function observe(counts) {
  await pause(1000 * WARM_UP_SECONDS);
  const [before, started, samples] = [{ ...counts }, performance.now(), []];
  while (performance.now() - started < 1000 * SECONDS) {
    samples.push(counts.running);
    await pause(20);
  }
  const tasks = counts.tasks - before.tasks;
  return {
    perSecond: (1000 * tasks) / (performance.now() - started),
    frames: (counts.frames - before.frames) / tasks,
    running: sum(samples) / samples.length,
  };
}

/** The real build command and Redis, with workers that are real but for their threads. */
async function feedStandIns(url, machines, taskSeconds) {
  const steps = builtInSteps();
  const release = releaseOf(version, steps);
  // The build sizes its blocks by the iterations, of which WiMAX at 2.5 dB takes about four.
  const counts = { tasks: 0, frames: 0, running: 0, meanIterations: 4 };
  const leave = new AbortController();
  const left = once(leave.signal, 'abort');
  const serving = Array.from({ length: machines }, async () => {
    const server = await Server.reach({ url });
    const pool = standInPool(taskSeconds, counts);
    const worker = new ClusterWorker({ server, release, steps, threads: MACHINE_THREADS, pool }, () => {});
    await worker.serve(left);
  });
  const words = ['build', '--redis', url, '--set=curve.stop.maxFrames=1e14'];
  const rates = await inScratch(files, (folder) =>
    whileRunning([startCommand(folder, ...words)], () => observe(counts)),
  );
  leave.abort();
  await Promise.all(serving);
  return rates;
}

async function measure(url) {
  const workers = [1, 2].map(() => startCommand('.', 'worker', '--redis', url, '--jobs=1'));
  const [local, remote] = await whileRunning(workers, () =>
    compareBuilds([['--jobs=2'], ['--redis', url]], [200_000, 8_200_000]),
  );
  console.log(
    `  two threads ${local.toFixed(0)} Mb/s, two one-thread workers ${remote.toFixed(0)}: ` +
      `${(remote / local).toFixed(2)} x (target 0.9)`,
  );
  const { perSecond, frames } = await feedStandIns(url, 16, 0);
  const taskSeconds = (frames * 1152) / 1e6 / (local / 2);
  console.log(
    `  one build coordinates ${perSecond.toFixed(0)} tasks/s; a task takes ${taskSeconds.toFixed(2)} s, ` +
      `so that feeds ${(perSecond * taskSeconds).toFixed(0)} cores (target 1000)`,
  );
  for (const machines of [16, 32]) {
    const threads = machines * MACHINE_THREADS;
    const busy = (await feedStandIns(url, machines, taskSeconds)).running / threads;
    console.log(`  ${threads} stand-in threads with such tasks are ${(100 * busy).toFixed(0)}% busy`);
  }
}

export default async function () {
  console.log('\nA cluster on loopback, with WiMAX (2304, 1152) at 2.5 dB');
  if (spawnSync('redis-server', ['--version']).error)
    return console.log('  skipped: redis-server is not installed');
  const port = await getPort({ host: '127.0.0.1' });
  await inScratch({}, (folder) => {
    const settings = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', '--dir', folder];
    const redis = spawn('redis-server', settings, { stdio: 'ignore' });
    return whileRunning([redis], () => measure(`redis://127.0.0.1:${port}`));
  });
}
