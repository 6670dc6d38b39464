import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { serialize } from 'node:v8';
import { Queue } from 'bullmq';
import { expect, test } from 'vitest';
import { payloadOf } from '../../src/engine/cluster/payloads.js';
import { findTool } from '../support/find-tool.js';
import { Project, specOf } from '../support/project.js';
import {
  freePort,
  heldBuild,
  holdBlocks,
  password,
  riggedHome,
  secret,
  severalBlocks,
  startWorker,
  tasksRunIn,
  TestRedis,
  untilHeld,
  urlOf,
} from '../support/redis.js';

test('a block that two workers answer counts once', async (context) => {
  const { redis, home, worker, expectLocalBytes } = await heldBuild(context);
  worker.child.kill('SIGSTOP');
  const [, point, firstFrame] = JSON.parse(tasksRunIn(home).at(-1)!);
  const rival = riggedHome(`if (task.input?.firstFrame === ${firstFrame}) { ${holdBlocks} }`);
  await startWorker(redis.url, rival);
  await untilHeld(rival);
  expect(tasksRunIn(rival).at(-1)).toBe(JSON.stringify(['simulate-block', point, firstFrame]));
  for (const each of [home, rival]) each.write('go', '');
  worker.child.kill('SIGCONT');
  await expectLocalBytes();
});

test('when Redis stays away, build and worker say so and end', async (context) => {
  const { redis, worker, build } = await heldBuild(context, '--wait', '3');
  await redis.kill();
  for (const run of [build, worker]) {
    expect(await run.exit).toBe(1);
    expect(run.stderr).toContain('cannot use Redis: the connection was refused');
    expect(run.stderr).not.toMatch(/sesame|\n +at /);
  }
});

test('damaged messages, damaged inputs and requests for unknown code change nothing', async (context) => {
  const { redis, home, worker, id, expectLocalBytes } = await heldBuild(context);
  const key = (part: string) => `ldpc-forge:${id}:${part}`;
  const [jobId] = await redis.client.lrange(key('active'), 0, -1);
  await redis.client.rpush(key('inbox'), '', '{"kind":"presence"}\n', serialize({}));
  const stray = {
    worker: id,
    seconds: 1,
    checksum: '0'.repeat(64),
    base64: serialize({}).toString('base64'),
  };
  for (const returned of [JSON.stringify(stray), '{}', 'no JSON'])
    await redis.client.xadd(
      key('events'),
      '*',
      'event',
      'completed',
      'jobId',
      jobId,
      'returnvalue',
      returned,
    );
  const digests = await redis.client.hkeys(key('inputs'));
  expect(digests).not.toEqual([]);
  for (const digest of digests) await redis.client.hset(key('inputs'), digest, 'damaged');
  const queue = new Queue(id, { connection: redis.client, prefix: 'ldpc-forge' });
  const { reference } = payloadOf(serialize(null));
  for (const step of ['./own.mjs', 'unknown', 'simulate'])
    await queue.add('task', { step, job: 'stranger', shared: reference, input: reference });
  await queue.close();
  // A new worker has to fetch the inputs.
  worker.child.kill('SIGTERM');
  const successor = riggedHome();
  await startWorker(redis.url, successor);
  await expectLocalBytes();
  expect([home, successor].flatMap(tasksRunIn).join()).not.toContain('stranger');
});

test('an edit in watch mode stops the obsolete tasks on the workers', async (context) => {
  const redis = await TestRedis.start(context);
  const home = riggedHome(holdBlocks);
  await startWorker(redis.url, home);
  const project = new Project({ 'spec.yaml': severalBlocks });
  const watch = project.start('watch', '--redis', redis.url);
  await untilHeld(home);
  project.edit(
    'spec.yaml',
    /^ {2}curve:.*(?=^ {2}files)/ms,
    '  later: { use: threshold, from: base, method: pexit }\n',
  );
  // The worker's one thread is free only if the held task was stopped.
  await watch.until(/✔ later/);
  watch.child.kill('SIGINT');
  await watch.exit;
  expect(await redis.keys()).toEqual([]);
});

test('a build outlasts a Redis that comes back with tasks long answered', async (context) => {
  const { redis, home, expectLocalBytes } = await heldBuild(context);
  await redis.client.save();
  const held = JSON.parse(tasksRunIn(home).at(-1)!)[2];
  home.remove('held');
  home.write(`go-${held}`, '');
  await untilHeld(home);
  await redis.kill();
  await redis.launch();
  home.write('go', '');
  await expectLocalBytes();
});

test('a worker whose files change under it stops before it takes a task', async (context) => {
  const redis = await TestRedis.start(context);
  const home = riggedHome();
  const worker = await startWorker(redis.url, home);
  home.edit('tool/dist/coding/simulation/block.js', /$/, '// changed');
  new Project({ 'spec.yaml': severalBlocks }).start('build', '--redis', redis.url);
  expect([await worker.exit, tasksRunIn(home)]).toEqual([1, []]);
  expect(worker.stderr).toContain('has changed on disk');
});

test('a wrong password is named, and TLS needs a trusted certificate', async (context) => {
  const project = new Project({ 'spec.yaml': severalBlocks });
  const [key, certificate] = [project.path('key.pem'), project.path('certificate.pem')];
  const request =
    'req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync(findTool(context, 'openssl'), [...request.split(' '), '-keyout', key, '-out', certificate], {
    stdio: 'ignore',
  });
  const port = await freePort();
  const files = ['--tls-key-file', key, '--tls-cert-file', certificate];
  const redis = await TestRedis.start(
    context,
    '--tls-port',
    String(port),
    '--tls-auth-clients',
    'no',
    ...files,
  );
  const url = urlOf(port).replace('redis', 'rediss');
  const refusals = await Promise.all(
    [urlOf(redis.port, 'sesame'), url].map((given) => project.build('--redis', given)),
  );
  expect(refusals.map(({ code, stderr }) => [code, stderr])).toEqual([
    [1, 'cannot use Redis: it refuses the user or the password\n'],
    [1, expect.stringMatching(/^cannot use Redis: its certificate is not trusted.*\n$/)],
  ]);
  project.env = { NODE_EXTRA_CA_CERTS: certificate };
  await startWorker(url, project);
  expect((await project.build('--redis', url, '--only', 'threshold')).built).toEqual(['base', 'threshold']);
});

test('a large input goes to Redis once and to a worker once, and own steps stay at home', async (context) => {
  const redis = await TestRedis.start(context);
  const home = riggedHome();
  await startWorker(redis.url, home);
  const project = new Project({
    'spec.yaml': specOf(
      'code: { use: standard, name: wimax, n: 576, rate: 1/2 }',
      'curve: { use: simulate, from: code, channel: { ebn0Db: [1, 1.5, 2] }, decoder: { rule: min-sum } }',
      'own: { use: ./own.mjs }',
    ),
    'own.mjs': 'export default () => ({ result: { folder: process.cwd() } });',
  });
  const commands: string[][] = [];
  const monitor = await redis.client.monitor();
  monitor.on('monitor', (_time, words: string[]) => commands.push(words));
  const { code, stderr, steps } = await project.build('--redis', redis.url);
  monitor.disconnect();
  expect([code, steps.own.result.folder], stderr).toEqual([0, project.folder]);
  const [uploads, downloads] = ['hset', 'hget'].map((name) =>
    commands.flatMap(([command, key, digest]) => (command === name && /inputs$/.test(key) ? [digest] : [])),
  );
  expect(uploads.length).toBeGreaterThan(0);
  expect(tasksRunIn(home).length).toBeGreaterThan(2 * uploads.length);
  expect([uploads, downloads.toSorted()]).toEqual([[...new Set(uploads)], uploads.toSorted()]);
  expect(commands.join()).not.toMatch(/own\.mjs|process\.cwd|file:/);
});

test('a missing server and a misplaced URL get a message that does not quote it', async () => {
  const project = new Project({ 'spec.yaml': severalBlocks });
  const url = urlOf(await freePort());
  const cases: [string[], number, string][] = [
    [['build', '--redis', url, '--wait', '1'], 1, 'cannot use Redis: the connection was refused'],
    [['worker', '--redis', url.replace(encodeURIComponent(password), password)], 2, 'write / ? # % as'],
    [['worker'], 2, 'a worker needs --redis URL'],
    [['build', `--reddis=${url}`], 2, 'unknown option'],
    [['build', 'spec.yaml', url], 2, 'cannot read <a Redis URL>'],
  ];
  for (const [words, exitCode, message] of cases) {
    const { code, stderr } = await project.run(...words);
    expect([code, stderr]).toEqual([exitCode, expect.stringContaining(message)]);
    expect(stderr).not.toMatch(secret);
  }
  project.env = { LDPC_FORGE_REDIS: url };
  expect((await project.build('--no-redis', '--only', 'base')).code).toBe(0);
});

test('workers of another version or with other code get no work, and the build says why', async (context) => {
  const redis = await TestRedis.start(context);
  const homes = [riggedHome(), riggedHome()];
  homes[0].edit('tool/package.json', /"version": "[^"]*"/, '"version": "0.0.1"');
  homes[1].edit('tool/dist/coding/simulation/block.js', /$/, '// changed');
  const workers = await Promise.all(homes.map((home) => startWorker(redis.url, home)));
  const project = new Project({ 'spec.yaml': severalBlocks });
  const build = project.start('build', '--redis', redis.url);
  await expect
    .poll(() => build.stderr, { timeout: 30_000 })
    .toMatch(/no work for \S+: version 0\.0\.1, not \d/);
  await expect
    .poll(() => build.stderr, { timeout: 30_000 })
    .toMatch(/no work for .* other code or dependencies/);
  await workers[0].until(/not working for build \w+: version \S+, not 0\.0\.1/);
  await startWorker(redis.url);
  expect([await build.exit, homes.flatMap(tasksRunIn)]).toEqual([0, []]);
});

test('Ctrl-C stops the tasks on the workers, and clears Redis', async (context) => {
  const redis = await TestRedis.start(context);
  const home = riggedHome(holdBlocks);
  await startWorker(redis.url, home);
  const project = new Project({ 'spec.yaml': severalBlocks });
  const build = project.start('build', '--redis', redis.url);
  await untilHeld(home);
  build.child.kill('SIGINT');
  expect([await build.exit, await redis.keys()]).toEqual([130, []]);
  // The worker's one thread is free only if the held task was stopped.
  expect((await project.build('--redis', redis.url, '--only', 'threshold', '--cache', 'other')).code).toBe(0);
});

test('the task of a killed worker goes to one that joins', async (context) => {
  const { redis, home, worker, expectLocalBytes } = await heldBuild(context);
  worker.child.kill('SIGKILL');
  const successor = riggedHome();
  await startWorker(redis.url, successor);
  await expectLocalBytes();
  expect(tasksRunIn(successor)).toContain(tasksRunIn(home).at(-1));
});

test('a task that brings its worker down five times fails its step', async (context) => {
  const redis = await TestRedis.start(context);
  const home = riggedHome("process.kill(process.pid, 'SIGKILL');");
  const project = new Project({
    'spec.yaml': specOf(
      'code: { use: standard, name: wimax, n: 576, rate: 1/2 }',
      'audit: { use: inspect, from: code }',
    ),
  });
  const build = project.start('build', '--redis', redis.url, '--wait', '90');
  for (let loss = 0; loss < 5; loss++) await home.start('worker', '--redis', redis.url, '--jobs', '1').exit;
  expect([await build.exit, build.stderr]).toEqual([1, expect.stringContaining('a task was lost 5 times')]);
  expect(tasksRunIn(home)).toHaveLength(5);
});

test('a worker that is stopped hands its task back without a stall', async (context) => {
  const { redis, worker, id } = await heldBuild(context);
  const [jobId] = await redis.client.lrange(`ldpc-forge:${id}:active`, 0, -1);
  worker.child.kill('SIGTERM');
  expect(await worker.exit).toBe(0);
  expect(await redis.client.lrange(`ldpc-forge:${id}:wait`, 0, -1)).toContain(jobId);
  expect(await redis.client.hget(`ldpc-forge:${id}:${jobId}`, 'stc')).toBeNull();
});

test('a large output travels beside the queue, with the bytes of a local build', async (context) => {
  const redis = await TestRedis.start(context);
  await startWorker(redis.url);
  const project = new Project({
    'spec.yaml': specOf(
      'code: { use: standard, name: wimax, n: 2304, rate: 1/2 }',
      'files: { use: export, from: code, formats: [alist] }',
    ),
  });
  const { code, stderr } = await project.build('--redis', redis.url);
  expect([code, await redis.keys()], stderr).toEqual([0, []]);
  expect(await redis.client.info('commandstats')).toContain('cmdstat_getdel');
  expect(project.snapshot()).toEqual(await project.cleanResults());
});

test('a build outlasts a restart of Redis', async (context) => {
  const { redis, home, build, expectLocalBytes } = await heldBuild(context);
  await redis.kill();
  await build.until(/cluster: cannot use Redis/);
  await redis.launch();
  home.write('go', '');
  await expectLocalBytes();
});

test('a killed build goes on from where it was, and the workers clear what it left', async (context) => {
  const { redis, home, project, build, expectLocalBytes } = await heldBuild(context);
  await expect.poll(() => project.snapshot('.ldpc-forge/ledgers'), { timeout: 30_000 }).not.toEqual({});
  build.child.kill('SIGKILL');
  await build.exit;
  expect(await redis.keys()).not.toEqual([]);
  home.write('go', '');
  await expectLocalBytes(project.start('build', '--redis', redis.url));
  expect(tasksRunIn(home).filter((task) => task === '["simulate-block",3,0]')).toHaveLength(1);
});

test.for([
  ['is out of memory', ['maxmemory', '1'], ['maxmemory', '0']],
  ['has too few replicas', ['min-replicas-to-write', '1'], ['min-replicas-to-write', '0']],
] as const)(
  'a build outlasts a Redis that %s for less than --wait',
  async ([cause, refuse, accept], context) => {
    const { redis, home, build, expectLocalBytes } = await heldBuild(context, '--wait', '90');
    await redis.client.config('SET', refuse[0], refuse[1]);
    home.write('go', '');
    await build.until(new RegExp(`cannot use Redis: it ${cause}`));
    // Long enough for each task to be found missing more often than a task may be lost.
    await pause(14_000);
    await redis.client.config('SET', accept[0], accept[1]);
    await expectLocalBytes();
  },
);

test('a Redis that refuses writes for longer than --wait is named as the cause', async (context) => {
  const { redis, build } = await heldBuild(context, '--wait', '3');
  await redis.client.config('SET', 'maxmemory', '1');
  expect(await build.exit).toBe(1);
  expect(build.stderr).toContain('cannot use Redis: it is out of memory (waited 3');
});

test('an eviction policy gets a warning, and an old Redis is refused', async (context) => {
  const redis = await TestRedis.start(context, '--maxmemory-policy', 'allkeys-lru');
  expect((await startWorker(redis.url)).stderr).toMatch(/^warning: .*allkeys-lru.* noeviction$/m);

  // Stands between the command and the server, and changes the digits of the version in its answers.
  const disguise = createServer((client) => {
    const server = connect(redis.port, '127.0.0.1');
    for (const socket of [client, server]) socket.on('error', () => undefined);
    client.pipe(server);
    server.on('data', (chunk) =>
      client.write(String(chunk).replace(/redis_version:\d\.\d/, 'redis_version:6.0')),
    );
  });
  const port = await freePort();
  await once(disguise.listen(port, '127.0.0.1'), 'listening');
  context.onTestFinished(() => void disguise.close());
  expect(await new Project({ 'spec.yaml': severalBlocks }).build('--redis', urlOf(port))).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^cannot use Redis: it has version 6\.0\.\d+; 6\.2 or later is needed\n$/),
  });
});
