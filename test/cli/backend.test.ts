import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import {
  afterProbe,
  fallbackLines,
  moduleWith,
  realCompiler,
  scripts,
  survivors,
  useCompiler,
} from '../support/compilers.js';
import { Project, root, Run, specOf } from '../support/project.js';

const urlOf = (module: string) => pathToFileURL(join(root, 'dist', module)).href;
const preamble = `import { existsSync } from 'node:fs';
import { installedToolchain } from '${urlOf('support/native-code.js')}';
const source = ${JSON.stringify(moduleWith(42))};
const untilHanging = async () => { while (!existsSync('hanging')) await new Promise((go) => setTimeout(go, 10)); };`;

/** Uses the toolchain as a kernel does: it keeps its thread busy, and lets the answer in only by `pause`. */
const likeKernel = `let outcome;
toolchain.compile(source).then(
  ({ value }) => { toolchain.noteUse(); outcome = value; },
  ({ message }) => { toolchain.noteFailure(message); outcome = 'none'; },
);
while (!outcome) await toolchain.pause();
return { result: { outcome } };`;

/** Each of these steps runs on a thread of its own. */
function projectWith(body: string, steps = 1) {
  return new Project({
    'spec.yaml': specOf(
      ...['a', 'b', 'c'].slice(0, steps).map((name) => `${name}: { use: ./own.mjs, ${name}: 1 }`),
    ),
    'own.mjs': `${preamble}\nexport default async () => { const toolchain = installedToolchain();\n${body} };`,
  });
}

function startProgram(project: Project, body: string) {
  project.write('program.mjs', `import * as forge from '${urlOf('index.js')}';\n${preamble}\n${body}`);
  const env = { ...process.env, ...project.env };
  return new Run(spawn(process.execPath, ['program.mjs'], { cwd: project.folder, env }));
}

const backendOf = ({ stdout }: { stdout: string }) => JSON.parse(stdout).backend;
const expectNoSurvivor = (project: Project) =>
  expect.poll(() => survivors(project), { timeout: 10_000 }).toBe(0);
const plainSpec = specOf('base: { use: protograph, matrix: "3 3" }');

test('a wrong name of a back end is bad input, and the flag wins over the environment', async () => {
  const project = new Project({ 'spec.yaml': plainSpec });
  expect(await project.build('--backend', 'fast')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('auto, native, wasm'),
  });
  project.env.LDPC_FORGE_BACKEND = 'fast';
  expect(await project.run('worker')).toMatchObject({
    code: 2,
    stderr: 'LDPC_FORGE_BACKEND: found "fast"; expected one of auto, native, wasm\n',
  });
  expect((await project.run('plan', '--backend', 'native')).code).toBe(0);
});

describe.skipIf(process.platform === 'win32')('a command', () => {
  test('compiles once for all its threads, and keys nothing by the back end', async (context) => {
    const project = projectWith(likeKernel, 3);
    const calls = useCompiler(project, `exec ${realCompiler(context)} "$@"`);
    const first = await project.build('--jobs', '3');
    expect(Object.values(first.steps).map(({ result }) => result.outcome)).toEqual([42, 42, 42]);
    expect([backendOf(first), calls()]).toEqual(['native', ['probe', 'compile']]);

    const idle = await project.build();
    expect([idle.built, backendOf(idle), calls().length]).toEqual([[], 'wasm', 2]);
    const checked = await project.build('--backend', 'native');
    expect([checked.built, backendOf(checked)]).toEqual([[], 'native']);
    const verified = await project.run('verify', '--json');
    expect(JSON.parse(verified.stdout)).toEqual({ differences: [], backend: 'native' });
  });

  test('says once that the compiler fails, and under native stops although all is cached', async () => {
    const project = projectWith(likeKernel, 3);
    const calls = useCompiler(project, scripts.failing);
    const run = await project.build('--jobs', '3');
    expect([run.code, backendOf(run), calls()]).toEqual([0, 'wasm', ['probe']]);
    expect(fallbackLines(run.stderr)).toEqual([expect.stringMatching(/^warning: .* no licence; /)]);

    project.env.LDPC_FORGE_BACKEND = 'native';
    for (const words of [['build'], ['watch'], ['verify'], ['worker', '--redis', 'redis://127.0.0.1:1']]) {
      expect(await project.run(words[0], ...words.slice(1))).toEqual({
        code: 1,
        stdout: '',
        stderr: expect.stringMatching(/^cannot use the native back end: .* no licence\n$/),
      });
    }
  });

  test('starts no compiler under wasm, even if asked', async () => {
    const project = projectWith(
      `await toolchain.compile(source).catch(() => 0); return { result: { is: toolchain.backend } };`,
    );
    const calls = useCompiler(project, scripts.failing);
    const { steps, stderr } = await project.build('--backend', 'wasm');
    expect([steps.a.result.is, calls(), fallbackLines(stderr)]).toEqual(['wasm', [], []]);
  });

  test('does not wait for a probe that hangs, says so, and kills it', async () => {
    const project = projectWith(`toolchain.instructionSet().catch(() => 0);
await untilHanging();
await new Promise((go) => setTimeout(go, 3000));
return {};`);
    useCompiler(project, scripts.hanging);
    const { code, stderr } = await project.build();
    expect([code, fallbackLines(stderr)]).toEqual([0, [expect.stringMatching(/gave no answer in \d s/)]]);
    await expectNoSurvivor(project);
  });

  test.each(['SIGINT', 'SIGKILL'] as const)('leaves no compiler and no folder after %s', async (signal) => {
    const project = projectWith(likeKernel);
    useCompiler(project, afterProbe(scripts.hanging));
    project.write('tmp/.keep', '');
    project.env.TMPDIR = project.path('tmp');
    const run = project.start('build');
    await expect.poll(() => project.has('hanging'), { timeout: 60_000 }).toBe(true);
    expect(survivors(project)).toBe(2);
    run.child.kill(signal);
    await run.exit;
    await expectNoSurvivor(project);
    expect([project.snapshot('tmp'), fallbackLines(run.stderr)]).toEqual([{ '.keep': '' }, []]);
  });

  test.runIf(process.platform === 'linux')('compiles under ulimit -v', async (context) => {
    const project = projectWith(likeKernel);
    const calls = useCompiler(project, `exec ${realCompiler(context)} "$@"`);
    project.launcher = ['bash', '-c', 'ulimit -v 2500000 && exec "$@"', 'bash'];
    const { steps } = await project.build('--backend', 'native', '--jobs', '1');
    expect([steps.a.result.outcome, calls()]).toEqual([42, ['probe', 'compile', 'compile']]);
  });
});

describe.skipIf(process.platform === 'win32')('a program that uses the library', () => {
  test('starts on auto, and stays alive for a compile under native', async (context) => {
    const project = new Project();
    useCompiler(project, `exec ${realCompiler(context)} "$@"`);
    const run = startProgram(
      project,
      `console.log(installedToolchain().backend, existsSync('calls'));
try { forge.useBackend('fast'); } catch ({ name }) { console.log(name); }
forge.useBackend('native');
console.log((await installedToolchain().compile(source)).value);`,
    );
    expect([await run.exit, run.stdout]).toEqual([0, 'auto false\nInputError\n42\n']);
  });

  test('ends under auto while a compile is pending, and takes the compiler with it', async () => {
    const project = new Project();
    useCompiler(project, afterProbe(scripts.hanging));
    const run = startProgram(
      project,
      'installedToolchain().compile(source).catch(console.log); await untilHanging();',
    );
    expect([await run.exit, run.stdout, run.stderr]).toEqual([0, '', '']);
    await expectNoSurvivor(project);
  });
});
