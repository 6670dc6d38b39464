import type { TestContext } from 'vitest';
import '../../src/index.js';
import { nativeTarget, type Target, wasmTarget } from '../../src/kernels/target.js';
import {
  installedToolchain,
  installToolchain,
  type InstructionSet,
  type Toolchain,
} from '../../src/support/native-code.js';
import { CompileServer } from '../../src/engine/native/compile-server.js';
import { createToolchain } from '../../src/engine/native/toolchain.js';
import { findTool } from './find-tool.js';

export const backEnds = ['wasm', 'portable', 'avx2', 'avx512', 'neon'] as const;
export type BackEnd = (typeof backEnds)[number];

/** What else a processor with this instruction set can run. */
const narrower: Record<InstructionSet, InstructionSet[]> = {
  avx512: ['avx2', 'portable'],
  avx2: ['portable'],
  neon: ['portable'],
  portable: [],
};

/** That suite has the time to compile many kernels, for every width. */
export const isNativeSuite = process.env.LDPC_FORGE_BACKEND === 'native';

const nothing = () => undefined;
export const realToolchain = createToolchain('native', new CompileServer(), {
  noteUse: nothing,
  noteFailure: nothing,
});

/** Skips the test if there is no compiler, or if this processor lacks the instruction set. */
export async function toolchainFor(context: TestContext, backEnd: BackEnd): Promise<Toolchain> {
  if (backEnd === 'wasm') return { ...realToolchain, backend: 'wasm' };
  if (!process.env.CC) findTool(context, 'cc', '--version');
  const widest = await realToolchain.instructionSet();
  if (backEnd !== widest && !narrower[widest].includes(backEnd))
    context.skip(`this processor has no ${backEnd}`);
  if (backEnd !== widest && !isNativeSuite) context.skip('npm run check:native tries the narrower vectors');
  return { ...realToolchain, instructionSet: async () => backEnd };
}

export async function targetFor(context: TestContext, backEnd: BackEnd): Promise<Target> {
  const { compile } = await toolchainFor(context, backEnd);
  return backEnd === 'wasm' ? wasmTarget : nativeTarget(backEnd, compile);
}

export async function withToolchain<Value>(toolchain: Toolchain, work: () => Promise<Value>) {
  const before = installedToolchain();
  installToolchain(toolchain);
  try {
    return await work();
  } finally {
    installToolchain(before);
  }
}
