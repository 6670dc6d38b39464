/**
 * The one owner of the compiler in a process. It probes the compiler once, compiles each source once however many
 * threads ask, and answers with paths, since each thread must load a library for itself. After one failure it starts
 * nothing more, so a broken compiler is waited for only once.
 */
import { messageOf, TargetError } from '../../support/errors.js';
import type { InstructionSet } from '../../support/native-code.js';
import { digestOf } from '../digest.js';
import type { TaskOwner } from '../executor.js';
import { Scheduler } from '../scheduler.js';
import { COMPILER_FLAGS, findCompiler } from './compiler-command.js';
import { Compiler, type TimeLimits, usualTimeLimits } from './compiler.js';
import { KernelCache } from './kernel-cache.js';
import { instructionSetOf, type Macros } from './macros.js';
import type { CompileService } from './toolchain.js';

/** The threads keep the cores busy meanwhile, and a compiler may take hundreds of megabytes. */
const MOST_COMPILERS = 2;
/** A working compiler answers the probe in a few hundredths of a second. */
const OVERDUE_SECONDS = 3;

interface ProbedCompiler {
  compiler: Compiler;
  macros: Macros;
  cache: KernelCache;
}

export class CompileServer implements CompileService {
  /** The cause of the first failure. */
  private failure?: string;
  private probed?: Promise<ProbedCompiler>;
  private pendingProbe?: { compiler: Compiler; startedAt: number };
  /** By key. */
  private readonly compiling = new Map<string, Promise<string>>();
  private readonly controller = new AbortController();
  private readonly scheduler = new Scheduler(() => MOST_COMPILERS);
  private readonly queue: TaskOwner = { signal: this.controller.signal, seconds: 0 };

  constructor(
    private readonly env: NodeJS.ProcessEnv = process.env,
    private readonly limits: TimeLimits = usualTimeLimits,
  ) {}

  instructionSet(): Promise<InstructionSet> {
    return this.withCompiler(({ macros }) => instructionSetOf(macros));
  }

  findLibrary(source: string): Promise<string | undefined> {
    return this.withCompiler((probed) => probed.cache.find(keyOf(source, probed)));
  }

  compileLibrary(source: string): Promise<string> {
    return this.withCompiler((probed) => {
      const key = keyOf(source, probed);
      return probed.cache.find(key) ?? this.compileOnce(key, source, probed);
    });
  }

  /** Runs the compiler even if the library is in the cache. */
  recompileLibrary(source: string): Promise<string> {
    return this.withCompiler((probed) => this.compileOnce(keyOf(source, probed), source, probed));
  }

  async rejectLibrary(path: string, cause: string): Promise<void> {
    this.fail(cause);
    // Its digest is right, so it would be found again after the compiler has been repaired.
    const probed = await this.probed;
    probed?.cache.discard(path);
  }

  /** Why there is no native code, if the compiler has failed or seems to hang. */
  get problem(): string | undefined {
    if (this.failure !== undefined || !this.pendingProbe) return this.failure;
    const { compiler, startedAt } = this.pendingProbe;
    const seconds = Math.floor((performance.now() - startedAt) / 1000);
    return seconds < OVERDUE_SECONDS ? undefined : compiler.failure(`gave no answer in ${seconds} s`).message;
  }

  /** Kills the compilers that are running, and starts no more. */
  close(): void {
    this.fail('compiling was stopped');
  }

  private fail(cause: string): void {
    this.failure ??= cause;
    this.controller.abort();
  }

  private async withCompiler<Value>(use: (probed: ProbedCompiler) => Value | Promise<Value>): Promise<Value> {
    try {
      this.controller.signal.throwIfAborted();
      this.probed ??= this.probe();
      return await use(await this.probed);
    } catch (error) {
      this.fail(messageOf(error));
      throw new TargetError(this.failure);
    }
  }

  private async probe(): Promise<ProbedCompiler> {
    const compiler = new Compiler(findCompiler(this.env), this.limits, this.controller.signal);
    this.pendingProbe = { compiler, startedAt: performance.now() };
    const macros = await compiler.probe();
    this.pendingProbe = undefined;
    return { compiler, macros, cache: new KernelCache(this.env) };
  }

  private compileOnce(key: string, source: string, { compiler, cache }: ProbedCompiler): Promise<string> {
    const running = this.compiling.get(key);
    if (running) return running;
    const started = this.scheduler
      .run(() => compiler.compile(source), this.queue)
      .then((library) => cache.store(key, library))
      .finally(() => this.compiling.delete(key));
    this.compiling.set(key, started);
    return started;
  }
}

/** The macros stand for the compiler's version and the processor, since machines may share a home folder. */
function keyOf(source: string, { compiler, macros }: ProbedCompiler): string {
  return digestOf([source, COMPILER_FLAGS, compiler.command.words, macros]);
}
