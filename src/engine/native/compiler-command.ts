/** Which C compiler to run, and with which flags. */
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import { TargetError } from '../../support/errors.js';

const USUAL_NAMES = ['cc', 'gcc', 'clang'];

/**
 * Kernels come as straight-line vector code, which higher levels of optimization only compile more slowly. Fused
 * multiply-adds would round differently from WebAssembly, and kernels read one memory through many types.
 */
export const COMPILER_FLAGS: readonly string[] = [
  '-O1',
  process.arch === 'arm64' ? '-mcpu=native' : '-march=native',
  '-ffp-contract=off',
  '-fno-strict-aliasing',
  '-fPIC',
  '-shared',
  '-w',
  // The functions of Node-API are found only when Node loads the library.
  ...(process.platform === 'darwin' ? ['-undefined', 'dynamic_lookup'] : []),
];

export interface CompilerCommand {
  /** For messages. */
  name: string;
  /** The program's absolute path, since it runs in another folder, and the further words of `CC`. */
  words: string[];
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function findProgram(name: string, env: NodeJS.ProcessEnv): string | undefined {
  const folders = name.includes('/') ? ['.'] : (env.PATH ?? '').split(delimiter).filter(Boolean);
  return folders.map((folder) => resolve(folder, name)).find(isProgram);
}

function namedCommand(name: string, env: NodeJS.ProcessEnv): CompilerCommand {
  // A path may hold spaces.
  const whole = findProgram(name, env);
  if (whole) return { name, words: [whole] };
  const [first, ...further] = name.split(/\s+/);
  const program = findProgram(first, env);
  if (!program) throw new TargetError(`CC names the C compiler ${first}, but there is no such program`);
  return { name, words: [program, ...further] };
}

export function findCompiler(env: NodeJS.ProcessEnv, platform: string = process.platform): CompilerCommand {
  if (platform === 'win32') throw new TargetError('native kernels cannot be compiled on Windows');
  const named = env.CC?.trim();
  if (named) return namedCommand(named, env);
  for (const name of USUAL_NAMES) {
    const program = findProgram(name, env);
    if (program) return { name, words: [program] };
  }
  throw new TargetError(
    `no C compiler was found: CC is not set, and none of ${USUAL_NAMES.join(', ')} is on the PATH`,
  );
}
