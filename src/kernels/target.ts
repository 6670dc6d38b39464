/** What a kernel is built for: WebAssembly, or C on one instruction set. */
import type { Addon, InstructionSet } from '../support/native-code.js';
import { addonSource, bindAddon } from './c/addon.js';
import type { KernelFunction, Loaded } from './tree.js';
import { instantiateWasm } from './wasm/instantiate.js';

export interface Target {
  isNative: boolean;
  /** The widest vectors. */
  vectorBytes: number;
  /** How many vectors the processor holds in registers. */
  registers: number;
  /** Whether `permute` exists for lanes of 16 and 32 bits, on the widest vectors. */
  canPermute: boolean;
  load(functions: KernelFunction[], memoryBytes: number): Promise<Loaded>;
}

export const wasmTarget: Target = {
  isNative: false,
  vectorBytes: 16,
  registers: 16,
  canPermute: false,
  load: instantiateWasm,
};

const processors: Record<InstructionSet, Pick<Target, 'vectorBytes' | 'registers' | 'canPermute'>> = {
  avx512: { vectorBytes: 64, registers: 32, canPermute: true },
  avx2: { vectorBytes: 32, registers: 16, canPermute: false },
  neon: { vectorBytes: 16, registers: 32, canPermute: false },
  portable: { vectorBytes: 16, registers: 16, canPermute: false },
};

export function nativeTarget(
  instructionSet: InstructionSet,
  compile: (source: string) => Promise<Addon>,
): Target {
  return {
    ...processors[instructionSet],
    isNative: true,
    async load(functions, memoryBytes) {
      const addon = await compile(addonSource(functions, instructionSet));
      return bindAddon(addon, memoryBytes);
    },
  };
}
