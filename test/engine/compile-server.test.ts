import { readdirSync } from 'node:fs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { CompileServer } from '../../src/engine/native/compile-server.js';
import { findCompiler } from '../../src/engine/native/compiler-command.js';
import { type TimeLimits, usualTimeLimits } from '../../src/engine/native/compiler.js';
import { BackendHost } from '../../src/engine/native/host.js';
import {
  afterProbe,
  moduleWith,
  realCompiler,
  scripts,
  survivors,
  useCompiler,
} from '../support/compilers.js';
import { Project } from '../support/project.js';

function toolchainOf(project: Project, limits: Partial<TimeLimits> = {}) {
  const server = new CompileServer({ ...process.env, ...project.env }, { ...usualTimeLimits, ...limits });
  onTestFinished(() => server.close());
  return new BackendHost('native', () => undefined, server).toolchain;
}

test('on Windows the cause is clear', () => {
  expect(() => findCompiler({ CC: 'gcc' }, 'win32')).toThrow('cannot be compiled on Windows');
});

describe.skipIf(process.platform === 'win32')('the compiler', () => {
  test('is CC with its further words, or else the first usual name on the PATH', () => {
    const project = new Project();
    useCompiler(project, '');
    for (const name of ['bin/clang', 'bin/gcc', 'my tools/cc']) project.link(name, 'fake-cc');
    const PATH = project.path('bin');
    expect(findCompiler({ PATH, CC: '' }).words).toEqual([project.path('bin/gcc')]);
    expect(findCompiler({ PATH, CC: ' clang  -m64' }).words).toEqual([project.path('bin/clang'), '-m64']);
    expect(findCompiler({ CC: project.path('my tools/cc') }).words).toEqual([project.path('my tools/cc')]);
    expect(() => findCompiler({ PATH, CC: 'icc -O2' })).toThrow('icc, but there is no such program');
    expect(() => findCompiler({ PATH: project.folder })).toThrow('no C compiler was found');
  });

  test('compiles each source once, and a later process finds it unless CC differs', async (context) => {
    const project = new Project();
    const calls = useCompiler(project, `exec ${realCompiler(context)} "$@"`);
    const toolchain = toolchainOf(project);
    expect(await toolchain.findCompiled(moduleWith(1))).toBeUndefined();
    const addons = await Promise.all([1, 1, 2, 1].map((value) => toolchain.compile(moduleWith(value))));
    expect(addons.map(({ value }) => value)).toEqual([1, 1, 2, 1]);
    expect(calls()).toEqual(['probe', 'compile', 'compile']);

    expect(await toolchainOf(project).findCompiled(moduleWith(2))).toEqual({ value: 2 });
    project.env.CC += ' -g';
    expect(await toolchainOf(project).findCompiled(moduleWith(2))).toBeUndefined();
  });

  test('does not take the kernels of another processor', async (context) => {
    const project = new Project();
    const compile = `exec ${realCompiler(context)} "$@"`;
    useCompiler(project, afterProbe(compile, ['__AVX2__ 1']));
    await toolchainOf(project).compile(moduleWith(1));
    expect(await toolchainOf(project).findCompiled(moduleWith(1))).toEqual({ value: 1 });
    useCompiler(project, afterProbe(compile, ['__SSE2__ 1']));
    expect(await toolchainOf(project).findCompiled(moduleWith(1))).toBeUndefined();
  });

  test.each([
    ['avx512', ['__AVX2__', '__AVX512BW__', '__AVX512VL__', '__AVX512DQ__']],
    ['avx2', ['__AVX2__', '__AVX512BW__', '__AVX512VL__']],
    ['neon', ['__aarch64__', '__ARM_NEON']],
    ['portable', ['__ARM_NEON']],
  ])('offers %s with the macros %j', async (expected, macros) => {
    const project = new Project();
    useCompiler(project, afterProbe('', macros));
    expect(await toolchainOf(project).instructionSet()).toBe(expected);
  });

  test('is refused if CC lets it change the arithmetic', async (context) => {
    const project = new Project();
    useCompiler(project, `exec ${realCompiler(context)} "$@"`);
    project.env.CC += ' -ffast-math';
    await expect(toolchainOf(project).instructionSet()).rejects.toThrow('since __FAST_MATH__ is 1');
  });

  test.each([
    ['fails', scripts.failing, /failed with code 3: kernel.c:1:1: error: no licence$/],
    ['is no compiler', 'echo hello', /lists no macros/],
    ['crashes', afterProbe('kill -KILL $$'), /was ended by SIGKILL$/],
    ['writes nothing', afterProbe(''), /wrote no library$/],
    ['writes garbage', afterProbe(scripts.garbage), /cannot be loaded: \S/],
  ])('that %s gives the cause, is not tried again, and leaves no entry', async (_, script, cause) => {
    const project = new Project();
    const calls = useCompiler(project, script);
    const toolchain = toolchainOf(project);
    const failure = { name: 'TargetError', message: expect.stringMatching(cause) };
    await expect(toolchain.compile(moduleWith(1))).rejects.toMatchObject(failure);
    const before = calls();
    await expect(toolchain.compile(moduleWith(2))).rejects.toMatchObject(failure);
    expect([calls(), project.snapshot('user-cache')]).toEqual([before, {}]);
  });

  test.each([
    ['the probe', scripts.hanging, { probeSeconds: 1 }],
    ['a compile', afterProbe(scripts.hanging), { compileSeconds: () => 1 }],
  ])('that hangs in %s is killed with its child', async (_, script, limits) => {
    const project = new Project();
    useCompiler(project, script);
    await expect(toolchainOf(project, limits).compile('')).rejects.toThrow('did not finish within 1 s');
    await expect.poll(() => survivors(project), { timeout: 10_000 }).toBe(0);
  });

  test('runs at most twice at once', async (context) => {
    const project = new Project({ 'running/.keep': '' });
    const enter =
      'touch "$PROJECT/running/$$"; ls "$PROJECT/running" | wc -l >> "$PROJECT/counts"; sleep 0.2';
    useCompiler(project, afterProbe(`${enter}; ${realCompiler(context)} "$@"; rm "$PROJECT/running/$$"`));
    const toolchain = toolchainOf(project);
    await Promise.all([1, 2, 3, 4].map((value) => toolchain.compile(moduleWith(value))));
    expect(Math.max(...project.read('counts').trim().split(/\s+/).map(Number))).toBeLessThanOrEqual(2);
    expect(readdirSync(project.path('user-cache/ldpc-forge'))).toHaveLength(4);
  });
});
