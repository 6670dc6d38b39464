import { describe, expect, test, type TestContext } from 'vitest';
import {
  afterProbe,
  fallbackLines,
  realCompiler,
  scripts,
  survivors,
  useCompiler,
} from '../support/compilers.js';
import { Project, specOf } from '../support/project.js';
import { startWorker, TestRedis } from '../support/redis.js';

const spec = `${specOf(
  'code: { use: standard, name: wimax, n: 576, rate: 1/2 }',
  `curve:
    use: simulate
    from: code
    channel: { kind: awgn, ebn0Db: [2] }
    decoder: { rule: offset-min-sum, iterations: 20, quantizer: { kind: uniform, bits: 6, step: 0.5 } }
    stop: { frameErrors: 1e9, maxFrames: $frames }`,
)}params: { frames: 2000 }\n`;

const endless = ['build', '--json', '--jobs', '2', '--set', 'frames=1e12'];

function withRealCompiler(context: TestContext, project = new Project({ 'spec.yaml': spec })) {
  return { project, calls: useCompiler(project, `exec ${realCompiler(context)} "$@"`) };
}

async function resultsOfWasm(...words: string[]) {
  const project = new Project({ 'spec.yaml': spec });
  expect((await project.build('--backend', 'wasm', ...words)).code).toBe(0);
  return project.snapshot();
}

describe.skipIf(process.platform === 'win32')('a simulation', () => {
  test("gives the bytes of WebAssembly under native, and compiles its kernels once for the user's projects", async (context) => {
    const { project, calls } = withRealCompiler(context);
    expect((await project.build('--backend', 'native', '--jobs', '2')).code).toBe(0);
    expect(project.snapshot()).toEqual(await resultsOfWasm());
    // The probe and the trial come first.
    const firstCalls = calls().length;
    expect(firstCalls).toBeGreaterThan(2);
    expect((await project.run('verify', '--backend', 'native')).code).toBe(0);
    expect(calls().slice(firstCalls)).toEqual(['probe', 'compile']);
  });

  test('moves to native code under auto once it is long enough, with the same bytes', async (context) => {
    const { project } = withRealCompiler(context);
    let frames = 2e4;
    let run;
    // How long is long enough depends on the machine.
    do {
      frames *= 2;
      run = await project.build('--set', `frames=${frames}`);
      if (run.stderr.includes('this processor has no vectors')) context.skip();
      expect([run.code, fallbackLines(run.stderr)]).toEqual([0, []]);
    } while (JSON.parse(run.stdout).backend !== 'native');
    expect(project.snapshot()).toEqual(await resultsOfWasm('--set', `frames=${frames}`));
  });

  test.each([
    ['is missing', '', /no such program/],
    ['fails', scripts.failing, /no licence/],
    ['writes garbage', afterProbe(scripts.garbage, ['__AVX2__ 1']), /cannot be loaded/],
  ])('goes on with one warning if the compiler %s', async (_, script, cause) => {
    const project = new Project({ 'spec.yaml': spec });
    useCompiler(project, script);
    if (!script) project.remove('fake-cc');
    const run = project.start(...endless);
    await run.until(/WebAssembly/);
    run.child.kill('SIGINT');
    expect([await run.exit, JSON.parse(run.stdout).backend]).toEqual([130, 'wasm']);
    expect(fallbackLines(run.stderr)).toEqual([expect.stringMatching(cause)]);
  });

  test('stops on Ctrl-C while the compiler hangs, and kills it', async () => {
    const project = new Project({ 'spec.yaml': spec });
    useCompiler(project, afterProbe(scripts.hanging, ['__AVX2__ 1']));
    const run = project.start(...endless);
    await expect.poll(() => project.has('hanging'), { timeout: 60_000 }).toBe(true);
    run.child.kill('SIGINT');
    expect(await run.exit).toBe(130);
    await expect.poll(() => survivors(project), { timeout: 10_000 }).toBe(0);
  });

  test('is compiled by the worker that runs it, and not by the build', async (context) => {
    const redis = await TestRedis.start(context);
    const home = withRealCompiler(context, new Project());
    await startWorker(redis.url, home.project, '--backend', 'native');
    const { project, calls } = withRealCompiler(context);
    expect((await project.build('--redis', redis.url)).code).toBe(0);
    expect([calls().length, home.calls().length > 2]).toEqual([0, true]);
    expect(project.snapshot()).toEqual(await resultsOfWasm());
  });
});
