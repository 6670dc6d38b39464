/**
 * Where kernels meet a C compiler. Kernels do no input or output, so whoever runs them on a thread installs a
 * toolchain here: the engine on its threads, and the library for a program of the user's. Without one, every kernel
 * runs as WebAssembly.
 */
export const backends = ['auto', 'native', 'wasm'] as const;
export type Backend = (typeof backends)[number];

/** The widest vectors that the compiler offers on this processor. `portable` is any that we do not know. */
export type InstructionSet = 'avx512' | 'avx2' | 'neon' | 'portable';

/** What a compiled Node-API module exports. */
export type Addon = Record<string, unknown>;

/** The promises reject with a `TargetError` that gives the cause. */
export interface Toolchain {
  backend: Backend;
  instructionSet(): Promise<InstructionSet>;
  /** The module that this C source was compiled to earlier, if there is one. */
  findCompiled(source: string): Promise<Addon | undefined>;
  compile(source: string): Promise<Addon>;
  /** Lets the answers to the calls above arrive on a thread that is otherwise always busy. */
  pause(): Promise<void>;
  /** Notes that native code did work. */
  noteUse(): void;
  /** Tells the user, once, why the work stays with WebAssembly. */
  noteFailure(cause: string): void;
}

let installed: Toolchain | undefined;

export function installToolchain(toolchain: Toolchain | undefined): void {
  installed = toolchain;
}

export function installedToolchain(): Toolchain | undefined {
  return installed;
}
