/** The toolchain of one thread. It gets libraries from the owner of the compiler, and loads them into this thread. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { messageOf, TargetError } from '../../support/errors.js';
import type { Addon, Backend, InstructionSet, Toolchain } from '../../support/native-code.js';

/** The owner of the compiler, on this thread or another. Libraries are named by their paths. */
export interface CompileService {
  instructionSet(): Promise<InstructionSet>;
  findLibrary(source: string): Promise<string | undefined>;
  compileLibrary(source: string): Promise<string>;
  /** For a library that cannot be loaded. */
  rejectLibrary(path: string, cause: string): Promise<void>;
}

export type ToolchainListener = Pick<Toolchain, 'noteUse' | 'noteFailure'>;

/** The line that tells the user of a failure under `auto`. */
export function fallbackText(cause: string): string {
  return `${cause}; using WebAssembly, which gives the same results more slowly`;
}

export async function loadLibrary(path: string, service: CompileService): Promise<Addon> {
  const module = { exports: {} };
  try {
    process.dlopen(module, path);
    return module.exports;
  } catch (error) {
    const [reason] = messageOf(error).replace(`${path}: `, '').split('\n');
    const cause = `what the C compiler made cannot be loaded: ${reason}`;
    await service.rejectLibrary(path, cause);
    throw new TargetError(cause);
  }
}

/** A compiler never keeps the process alive by itself, so whoever cannot go on without it has to. */
export async function keepingAlive<Value>(work: () => Promise<Value>): Promise<Value> {
  const timer = setInterval(() => undefined, 60_000);
  try {
    return await work();
  } finally {
    clearInterval(timer);
  }
}

export function createToolchain(
  backend: Backend,
  service: CompileService,
  { noteUse, noteFailure }: ToolchainListener,
): Toolchain {
  const ask = <Value>(request: () => Promise<Value>): Promise<Value> => {
    if (backend === 'wasm') return Promise.reject(new TargetError('the back end wasm uses no compiler'));
    return backend === 'native' ? keepingAlive(request) : request();
  };
  const findCompiled = async (source: string): Promise<Addon | undefined> => {
    const path = await service.findLibrary(source);
    return path === undefined ? undefined : loadLibrary(path, service);
  };
  const compile = async (source: string): Promise<Addon> =>
    loadLibrary(await service.compileLibrary(source), service);
  return {
    backend,
    instructionSet: () => ask(() => service.instructionSet()),
    findCompiled: (source) => ask(() => findCompiled(source)),
    compile: (source) => ask(() => compile(source)),
    async pause() {
      // The first turn may be the rest of the present one, in which Node does not look for messages again.
      await nextTurn();
      await nextTurn();
    },
    noteUse,
    noteFailure,
  };
}
