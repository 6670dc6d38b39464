import { describe, expect, test } from 'vitest';
import { TargetError } from '../../src/index.js';
import { OnFastestBackend, type Target } from '../../src/kernels/index.js';
import type { Toolchain } from '../../src/support/native-code.js';
import { withToolchain } from '../support/targets.js';

/** A toolchain that compiles nothing, and notes what it is asked. */
function pretence(changes: Partial<Toolchain> = {}) {
  const calls: string[] = [];
  const addon = { bind: () => ({ base: 0 }) };
  const toolchain: Toolchain = {
    backend: 'auto',
    instructionSet: async () => 'avx2',
    findCompiled: async () => undefined,
    compile: async () => (calls.push('compile'), addon),
    pause: () => new Promise(setImmediate),
    noteUse: () => void calls.push('use'),
    noteFailure: (cause) => void calls.push(cause),
    ...changes,
  };
  return { toolchain, calls };
}

async function build(target: Target) {
  if (target.isNative) await target.load([], 64);
  return { isNative: target.isNative };
}

/** Works until the toolchain has been told how it ended, and then gives the back end of one more piece. */
function workLong(
  { toolchain, calls }: ReturnType<typeof pretence>,
  answer: (isNative: boolean) => number = () => 1,
) {
  return withToolchain(toolchain, async () => {
    const fastest = await OnFastestBackend.of(build);
    const work = ({ isNative }: { isNative: boolean }) => {
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      return answer(isNative);
    };
    const answers = new Set<number>();
    while (calls.every((call) => call === 'compile')) answers.add(await fastest.run(work));
    return { answers: [...answers], isNative: await fastest.run(({ isNative }) => isNative) };
  });
}

describe('under auto', () => {
  test('short work asks no compiler', async () => {
    const { toolchain } = pretence({ instructionSet: () => expect.unreachable() });
    const run = async () => (await OnFastestBackend.of(build)).run(({ isNative }) => isNative);
    expect(await withToolchain(toolchain, run)).toBe(false);
  });

  test('long work moves to native code', async () => {
    const pretended = pretence();
    expect(await workLong(pretended)).toEqual({ answers: [1], isNative: true });
    expect(pretended.calls.filter((call) => call === 'compile')).toHaveLength(1);
  });

  test('a compiler that fails costs no result', async () => {
    const pretended = pretence({ compile: () => Promise.reject(new TargetError('it is broken')) });
    expect(await workLong(pretended)).toEqual({ answers: [1], isNative: false });
    expect(pretended.calls).toEqual(['it is broken']);
  });

  test('native code that gives other numbers is never used', async () => {
    const pretended = pretence();
    expect(await workLong(pretended, (isNative) => (isNative ? 2 : 1))).toEqual({
      answers: [1],
      isNative: false,
    });
    expect(pretended.calls.at(-1)).toContain('other numbers');
  });
});
