import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import getPort from 'get-port';
import { Redis } from 'ioredis';
import { expect, onTestFinished, type TestContext } from 'vitest';
import { findTool } from './find-tool.js';
import { cleanResultsOf, Project, smallSpec } from './project.js';

/** Its one point takes at least three blocks, each with some errors. */
export const severalBlocks = smallSpec
  .replace('[1, 2]', '[3]')
  .replace('frameErrors: 30, maxFrames: 1e5', 'frameErrors: 2000, maxFrames: 1.2e5');

export const password = 'open/sesame#7';
/** What no output may hold of a URL. */
export const secret = /sesame|127\.0\.0\.1/;

export function freePort() {
  return getPort({ host: '127.0.0.1' });
}

export function urlOf(port: number, given = password) {
  return `redis://:${encodeURIComponent(given)}@127.0.0.1:${port}`;
}

/** A test's own server on loopback. */
export class TestRedis {
  private readonly home = new Project();
  private child!: ChildProcess;
  readonly url: string;
  readonly client: Redis;

  private constructor(
    private readonly program: string,
    readonly port: number,
    private readonly settings: string[],
  ) {
    this.url = urlOf(port);
    this.client = new Redis(this.url, { maxRetriesPerRequest: null, retryStrategy: () => 20 });
    this.client.on('error', () => undefined);
    onTestFinished(() => {
      this.client.disconnect();
      return this.kill();
    });
  }

  static async start(context: TestContext, ...settings: string[]) {
    const redis = new TestRedis(findTool(context, 'redis-server'), await freePort(), settings);
    await redis.launch();
    return redis;
  }

  /** The server holds what was last saved, which is nothing unless a test has asked for it. */
  async launch() {
    const address = ['--bind', '127.0.0.1', '--port', String(this.port), '--requirepass', password];
    const storage = ['--dir', this.home.folder, '--save', ''];
    this.child = spawn(this.program, [...address, ...storage, ...this.settings], { stdio: 'ignore' });
    await this.client.ping();
  }

  async kill() {
    if (this.child.kill('SIGKILL')) await once(this.child, 'exit');
  }

  keys() {
    return this.client.keys('*');
  }

  async untilEmpty() {
    await expect.poll(() => this.keys(), { timeout: 30_000 }).toEqual([]);
  }
}

/** A worker has a folder of its own, so it shares no file with the build. */
export async function startWorker(url: string, home = new Project(), ...words: string[]) {
  const worker = home.start('worker', '--redis', url, '--jobs', '1', ...words);
  await worker.until(/is ready/);
  return worker;
}

/**
 * A worker whose copy of the tool is changed where that leaves it the same release: at the entry point of its threads.
 * Each task is noted in `tasks`, and then runs `hook`, a statement that sees `task` and `fs`.
 */
export function riggedHome(hook = '') {
  const home = new Project({ tasks: '' });
  home.copyTool();
  const note = `fs.appendFileSync('tasks', JSON.stringify([task.job, task.input?.point, task.input?.firstFrame]) + '\\n');`;
  home.edit(
    'tool/dist/engine/worker.js',
    'function runTask(task) {',
    `$& const fs = process.getBuiltinModule('fs'); ${note} ${hook}`,
  );
  return home;
}

/** Holds every simulation block after a point's first, until the file `go` or `go-<its first frame>` appears. */
export const holdBlocks = `if (task.input?.firstFrame > 0) {
  fs.writeFileSync('held', '');
  while (!fs.existsSync('go') && !fs.existsSync('go-' + task.input.firstFrame)) await new Promise((resolve) => setTimeout(resolve, 20));
}`;

export async function untilHeld(home: Project) {
  await expect.poll(() => home.has('held'), { timeout: 60_000 }).toBe(true);
}

export function tasksRunIn(home: Project) {
  return home.read('tasks').split('\n').slice(0, -1);
}

/** A build whose only worker is in the middle of a simulation block. */
export async function heldBuild(context: TestContext, ...words: string[]) {
  const redis = await TestRedis.start(context);
  const home = riggedHome(holdBlocks);
  const worker = await startWorker(redis.url, home, ...words);
  const project = new Project({ 'spec.yaml': severalBlocks });
  const build = project.start('build', '--redis', redis.url, ...words);
  await untilHeld(home);
  const [id] = await redis.client.smembers('ldpc-forge:builds');
  /** Frames and errors are part of the results, so a block that counted twice or never would show. */
  const expectLocalBytes = async (run = build) => {
    expect(await run.exit, run.stderr).toBe(0);
    expect(project.snapshot()).toEqual(await cleanResultsOf(severalBlocks));
    await redis.untilEmpty();
  };
  return { redis, home, worker, project, build, id, expectLocalBytes };
}
