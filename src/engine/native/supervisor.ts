/**
 * The entry point of a small process that runs one program, as the leader of a process group of their own.
 *
 * A compiler starts further programs, so only a signal to the whole group stops it. But a group of its own no longer
 * gets the terminal's Ctrl-C, and a process that is killed cannot pass that on. Its channel to this process closes
 * however it ends, and then this one ends the group. The time limit is kept here too, since the thread that asked
 * may be too busy to look at a clock.
 */
import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import type { Readable } from 'node:stream';
import type { RunResult } from './supervised-run.js';

/** A compiler's predefined macros are some tens of kilobytes. */
const MOST_CHARACTERS = 1e6;

const [folder, limitSeconds, program, ...words] = process.argv.slice(2);

function killGroup(): void {
  process.kill(-process.pid, 'SIGKILL');
}

function abandon(): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } finally {
    killGroup();
  }
}

function answer(result: RunResult): void {
  process.send?.(result, killGroup);
}

function collect(stream: Readable): () => string {
  let text = '';
  stream.setEncoding('utf8');
  stream.on('data', (chunk: string) => {
    if (text.length < MOST_CHARACTERS) text += chunk;
  });
  return () => text;
}

process.on('disconnect', abandon);
if (!process.connected) abandon();

// The compiler's own temporary files go into the folder too, since a kill would leave them behind.
const env = { ...process.env, TMPDIR: folder };
const child = spawn(program, words, { cwd: folder, env, stdio: ['ignore', 'pipe', 'pipe'] });
child.on('error', ({ message }) => answer({ kind: 'not-started', message }));
child.on('spawn', () => {
  const stdout = collect(child.stdout);
  const stderr = collect(child.stderr);
  child.on('close', (exitCode, signal) =>
    answer({ kind: 'ended', exitCode, signal, stdout: stdout(), stderr: stderr() }),
  );
});
setTimeout(() => answer({ kind: 'timed-out' }), 1000 * Number(limitSeconds));
