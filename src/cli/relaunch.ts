/**
 * Makes the command fit under a limit on its address space.
 *
 * V8 reserves 10 GB for each WebAssembly memory, so that the processor checks the bounds. It can be told to check
 * them in code, and to cap the room that it reserves for a memory to grow into, but only as Node starts. So under
 * a limit the command runs itself again with those flags.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { addressSpaceLimit } from '../engine/address-space.js';
import { TargetError } from '../support/errors.js';
import { clamp, plural } from '../support/numbers.js';
import { warn } from './terminal.js';

const MB = 2 ** 20;
/** What Node reserves before any thread starts, with room for the main thread's heap. */
const MAIN_THREAD_BYTES = 1200 * MB;
/** For a thread's compiled code, heap and WebAssembly memories. */
const LEAST_THREAD_BYTES = 400 * MB;
/** The main thread's WebAssembly memories, and the thread that a watch keeps spare. */
const EXTRA_SHARES = 2;
const PAGE_BYTES = 65_536;
const MOST_PAGES = 65_536;
const PAGES_FLAG = '--wasm-max-mem-pages';

export const isRelaunched = process.execArgv.some((flag) => flag.startsWith(PAGES_FLAG));

/** As many of the threads as there is room for. */
export function threadsThatFit(wanted: number): number {
  const limit = addressSpaceLimit();
  if (limit === undefined) return wanted;
  const room = Math.floor((limit - MAIN_THREAD_BYTES) / LEAST_THREAD_BYTES) - EXTRA_SHARES;
  if (room < 1) {
    const least = (MAIN_THREAD_BYTES + (1 + EXTRA_SHARES) * LEAST_THREAD_BYTES) / 1024;
    throw new TargetError(`ulimit -v is ${limit / 1024}; ldpc-forge needs at least ${least}`);
  }
  if (room < wanted && isRelaunched)
    warn(`ulimit -v leaves room for ${plural(room, 'thread')}, not ${wanted}`);
  return Math.min(room, wanted);
}

function nodeFlags(limit: number, threads: number): string[] {
  const share = (limit - MAIN_THREAD_BYTES) / (threads + EXTRA_SHARES);
  // The assembler reserves the whole cap. The rest of a thread's share is for its kernels and its heap.
  const pages = clamp(Math.floor(share / 3 / PAGE_BYTES), 1, MOST_PAGES);
  return ['--disable-wasm-trap-handler', `${PAGES_FLAG}=${pages}`];
}

/** Returns only if this process can run the command itself. */
export async function relaunchIfLimited(threads: number): Promise<void> {
  const limit = addressSpaceLimit();
  if (limit === undefined) return;
  if (isRelaunched) return endWithParent();
  const words = [...process.execArgv, ...nodeFlags(limit, threads), ...process.argv.slice(1)];
  const child = spawn(process.execPath, words, {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    // The C library would reserve 64 MB for each thread that allocates.
    env: { MALLOC_ARENA_MAX: '2', ...process.env },
  });
  const forward = (signal: NodeJS.Signals): void => void child.kill(signal);
  const signals = ['SIGINT', 'SIGTERM'] as const;
  for (const signal of signals) process.on(signal, forward);
  const [exitCode, fatalSignal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals | null];
  for (const signal of signals) process.off(signal, forward);
  if (fatalSignal) process.kill(process.pid, fatalSignal);
  process.exit(exitCode ?? 1);
}

/** `kill -9` cannot be forwarded, but it closes the channel between the two processes. */
function endWithParent(): void {
  process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
  process.channel?.unref();
}
