/** Assembles a kernel's WebAssembly text with wabt, which takes some tens of milliseconds, and starts it. */
import { messageOf, TargetError } from '../../support/errors.js';
import type { Exports, KernelFunction, Loaded } from '../tree.js';
import { printFunction } from './print.js';

/** The part of the WebAssembly interface that we use. Node's type declarations leave it out. */
declare const WebAssembly: {
  instantiate(bytes: Uint8Array): Promise<{ instance: { exports: Record<string, unknown> } }>;
};

const PAGE = 65_536;

let assembler: ReturnType<typeof import('wabt')> | undefined;

/** The last pattern is V8's complaint about a memory above the cap that it was started with. */
function explainLackOfMemory(error: unknown): never {
  if (!/out of memory|memory size .* larger than/i.test(messageOf(error))) throw error;
  throw new TargetError(
    'there is no room for the memory of a WebAssembly kernel. Under ulimit -v, raise the limit or use fewer ' +
      'threads; a program of your own also needs node --disable-wasm-trap-handler',
  );
}

export async function instantiateWasm(functions: KernelFunction[], memoryBytes: number): Promise<Loaded> {
  assembler ??= import('wabt').then((wabt) => wabt.default()).catch(explainLackOfMemory);
  const pages = Math.ceil(memoryBytes / PAGE);
  const text = `(module (memory (export "memory") ${pages} ${pages})\n${functions.map(printFunction).join('\n')})`;
  const parsed = (await assembler).parseWat('kernel.wat', text, { simd: true, bulk_memory: true });
  const bytes = parsed.toBinary({}).buffer;
  parsed.destroy();
  const { exports } = (await WebAssembly.instantiate(bytes).catch(explainLackOfMemory)).instance;
  const memory = (exports.memory as { buffer: ArrayBuffer }).buffer;
  return { memory, base: 0, functions: exports as Exports };
}
