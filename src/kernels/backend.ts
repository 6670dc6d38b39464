/**
 * Chooses between WebAssembly and native code, as the installed toolchain's back end says.
 *
 * Under `auto` nobody knows how long the work will be, so it starts as WebAssembly. Once it has run for as long as
 * compiling would take, the compiler starts beside it, and the work moves over when that is done. Short work so never
 * waits for a compiler, and long work loses at most twice the time of compiling.
 */
import { messageOf } from '../support/errors.js';
import { type Addon, installedToolchain, type Toolchain } from '../support/native-code.js';
import { nativeTarget, type Target, wasmTarget } from './target.js';

/** Before this much work, it would not even pay to print the C and look for it among the compiled kernels. */
const LEAST_SECONDS = 0.1;
/** Roughly what gcc takes. */
const COMPILING = { seconds: 0.2, secondsPerByte: 2.5e-6 };

const now = (): number => performance.now() / 1000;

async function compilingTarget(toolchain: Toolchain): Promise<Target> {
  return nativeTarget(await toolchain.instructionSet(), async (source) => {
    const addon = await toolchain.compile(source);
    toolchain.noteUse();
    return addon;
  });
}

/** For a kernel that does little work: WebAssembly, unless the user insists on native code. */
export async function targetForShortWork(): Promise<Target> {
  const toolchain = installedToolchain();
  return toolchain?.backend === 'native' ? compilingTarget(toolchain) : wasmTarget;
}

/** Something that is built on kernels, such as a link, and is built again on native code when that pays. */
export class OnFastestBackend<State> {
  private workSeconds = 0;
  /** Gets the time worked after each piece of work, while something waits for that to grow. */
  private onWork?: () => void;
  private stage: 'wasm' | 'waiting for the compiler' | 'native' = 'wasm';
  /** Built, and not yet compared with the WebAssembly. */
  private candidate?: State;

  private constructor(private state: State) {}

  static async of<State>(build: (target: Target) => Promise<State>): Promise<OnFastestBackend<State>> {
    const target = await targetForShortWork();
    const started = now();
    const fastest = new OnFastestBackend<State>(await build(target));
    const toolchain = installedToolchain();
    if (toolchain?.backend === 'auto') {
      const moving = fastest.buildNative(build, toolchain, Math.max(LEAST_SECONDS, now() - started));
      moving.catch((error) => fastest.giveUp(messageOf(error)));
    }
    return fastest;
  }

  /** @param work Must give plain data, and the same on every back end. It may run twice. */
  async run<Output>(work: (state: State) => Output): Promise<Output> {
    const started = now();
    const output = work(this.state);
    this.workSeconds += now() - started;
    if (this.candidate) this.adopt(this.candidate, work, output);
    if (this.stage === 'native') installedToolchain()?.noteUse();
    this.onWork?.();
    if (this.stage === 'waiting for the compiler') await installedToolchain()?.pause();
    return output;
  }

  private async buildNative(
    build: (target: Target) => Promise<State>,
    toolchain: Toolchain,
    afterSeconds: number,
  ): Promise<void> {
    await this.afterWorking(afterSeconds);
    const instructionSet = await toolchain.instructionSet();
    if (instructionSet === 'portable')
      return this.giveUp('this processor has no vectors that would make C faster');
    const compile = async (source: string): Promise<Addon> => {
      const compiled = await toolchain.findCompiled(source);
      if (compiled) return compiled;
      await this.afterWorking(COMPILING.seconds + COMPILING.secondsPerByte * source.length);
      return toolchain.compile(source);
    };
    this.candidate = await build(nativeTarget(instructionSet, compile));
  }

  /** Stays open for good if the work ends sooner. */
  private afterWorking(seconds: number): Promise<void> {
    this.stage = 'wasm';
    return new Promise((resolve) => {
      this.onWork = () => {
        if (this.workSeconds < seconds) return;
        this.onWork = undefined;
        this.stage = 'waiting for the compiler';
        resolve();
      };
      this.onWork();
    });
  }

  /** A compiler may be at fault too, so its code must first repeat one piece of work. */
  private adopt<Output>(candidate: State, work: (state: State) => Output, expected: Output): void {
    this.candidate = undefined;
    if (JSON.stringify(work(candidate)) !== JSON.stringify(expected))
      return this.giveUp("the C compiler's code gave other numbers than WebAssembly");
    this.state = candidate;
    this.stage = 'native';
  }

  private giveUp(cause: string): void {
    this.stage = 'wasm';
    installedToolchain()?.noteFailure(cause);
  }
}
