/** Runs a program, without a shell, so that neither it nor its children outlive their time limit or this process. */
import { type ChildProcess, spawn } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { isSystemError } from '../files.js';

export type RunResult =
  | { kind: 'ended'; exitCode: number | null; signal: string | null; stdout: string; stderr: string }
  | { kind: 'not-started'; message: string }
  | { kind: 'timed-out' };

export interface RunOptions {
  /** A temporary folder, in which the program runs. It is removed if this process dies meanwhile. */
  folder: string;
  limitSeconds: number;
  signal: AbortSignal;
}

const SUPERVISOR = fileURLToPath(new URL('supervisor.js', import.meta.url));

function startSupervisor(words: string[], { folder, limitSeconds }: RunOptions): ChildProcess {
  // These are meant for the user's own program, and would slow or disturb the supervisor's start.
  const env = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };
  return spawn(process.execPath, [SUPERVISOR, folder, String(limitSeconds), ...words], {
    detached: true,
    env,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
}

function killGroup({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) process.kill(-pid, 'SIGKILL');
  } catch (error) {
    // The group has ended already.
    if (!isSystemError(error)) throw error;
  }
}

/** The run does not keep this process alive. The signal kills it at once, and rejects the promise. */
export function runSupervised(words: string[], options: RunOptions): Promise<RunResult> {
  const { signal } = options;
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const supervisor = startSupervisor(words, options);
    const cancel = (): void => {
      killGroup(supervisor);
      reject(signal.reason);
    };
    const finish = (result: RunResult): void => {
      signal.removeEventListener('abort', cancel);
      resolve(result);
    };
    signal.addEventListener('abort', cancel);
    supervisor.on('message', finish);
    supervisor.on('error', ({ message }) => finish({ kind: 'not-started', message }));
    // An answer arrives before the channel closes. Without one, the supervisor itself was killed.
    supervisor.on('disconnect', () => {
      killGroup(supervisor);
      setImmediate(finish, { kind: 'ended', exitCode: null, signal: 'a signal', stdout: '', stderr: '' });
    });
    supervisor.unref();
    supervisor.channel?.unref();
  });
}
