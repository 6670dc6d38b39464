/**
 * Runs the C compiler. Each run has a private folder and fixed file names, so nothing of a spec reaches the command
 * line. Whatever goes wrong becomes a `TargetError` of one line.
 */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { TargetError } from '../../support/errors.js';
import { readIfPresent } from '../files.js';
import { COMPILER_FLAGS, type CompilerCommand } from './compiler-command.js';
import { inexactMacro, type Macros, parseMacros } from './macros.js';
import { type RunResult, runSupervised } from './supervised-run.js';
import { makeTemporaryFolder, removeTemporaryFolder } from './temporary-folder.js';

export interface TimeLimits {
  probeSeconds: number;
  compileSeconds(source: string): number;
}

/** A kernel takes a second or two. The limit is only there to end a compiler that hangs. */
export const usualTimeLimits: TimeLimits = {
  probeSeconds: 10,
  compileSeconds: (source) => 60 + Math.round(source.length / 5000),
};

const SOURCE = 'kernel.c';
const LIBRARY = 'kernel.node';
const LONGEST_QUOTE = 200;

/** The first line that reports an error, or else the first. */
function complaintIn(stderr: string): string {
  const lines = stripVTControlCharacters(stderr.trim()).split('\n');
  const line = lines.find((text) => /error/i.test(text)) ?? lines[0];
  return line.replace(/\p{Cc}/gu, ' ').slice(0, LONGEST_QUOTE);
}

export class Compiler {
  constructor(
    readonly command: CompilerCommand,
    private readonly limits: TimeLimits,
    private readonly signal: AbortSignal,
  ) {}

  /** The predefined macros, which tell the compiler's version and the processor's features. */
  async probe(): Promise<Macros> {
    const { stdout } = await this.run('', ['-dM', '-E', SOURCE], this.limits.probeSeconds);
    const macros = parseMacros(stdout);
    if (Object.keys(macros).length === 0) throw this.failure('lists no macros, as gcc and clang would');
    const inexact = inexactMacro(macros);
    if (inexact) throw this.failure(`could change results, since ${inexact} is ${macros[inexact]}`);
    return macros;
  }

  /** The bytes of the shared library. */
  async compile(source: string): Promise<Buffer> {
    const { library } = await this.run(source, ['-o', LIBRARY, SOURCE], this.limits.compileSeconds(source));
    if (!library) throw this.failure('wrote no library');
    return library;
  }

  private async run(
    source: string,
    request: string[],
    limitSeconds: number,
  ): Promise<{ stdout: string; library?: Buffer }> {
    const folder = makeTemporaryFolder();
    try {
      writeFileSync(join(folder, SOURCE), source);
      const words = [...this.command.words, ...COMPILER_FLAGS, ...request];
      const result = await runSupervised(words, { folder, limitSeconds, signal: this.signal });
      const stdout = this.outputOf(result, limitSeconds);
      return { stdout, library: readIfPresent(join(folder, LIBRARY)) };
    } finally {
      removeTemporaryFolder(folder);
    }
  }

  private outputOf(result: RunResult, limitSeconds: number): string {
    if (result.kind === 'timed-out') throw this.failure(`did not finish within ${limitSeconds} s`);
    if (result.kind === 'not-started') throw this.failure(`could not be started: ${result.message}`);
    if (result.exitCode === 0) return result.stdout;
    const ending = result.signal ? `was ended by ${result.signal}` : `failed with code ${result.exitCode}`;
    const complaint = complaintIn(result.stderr);
    throw this.failure(complaint ? `${ending}: ${complaint}` : ending);
  }

  failure(problem: string): TargetError {
    return new TargetError(`the C compiler ${this.command.name} ${problem}`);
  }
}
