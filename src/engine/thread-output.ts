/**
 * Carries what a thread prints to the main thread's standard error.
 *
 * A thread's own streams pass on one write and hold the rest until it is idle, so they lose lines when it ends.
 * Writing to the descriptor instead fails once a pipe is full, and a live list would draw over the lines. Messages
 * have neither fault: they leave at once, and arrive even after a crash.
 */
import { parentPort } from 'node:worker_threads';
import { isRecord } from '../support/lists.js';

type Done = (error?: Error | null) => void;

function send(chunk: string | Uint8Array, encodingOrDone?: BufferEncoding | Done, done?: Done): boolean {
  const encoding = typeof encodingOrDone === 'string' ? encodingOrDone : 'utf8';
  const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk;
  // A copy, since a small Buffer is a view of a large pool, all of which would be sent.
  parentPort?.postMessage({ printed: new Uint8Array(bytes) });
  const callback = typeof encodingOrDone === 'function' ? encodingOrDone : done;
  if (callback) process.nextTick(callback);
  return true;
}

/** In the thread. Standard output is redirected too, since it belongs to --json. */
export function sendOutputToMainThread(): void {
  process.stdout.write = send;
  process.stderr.write = send;
}

/** On the main thread, for each message from the other. */
export function printThreadOutput(message: unknown): void {
  if (isRecord(message) && message.printed instanceof Uint8Array) process.stderr.write(message.printed);
}
