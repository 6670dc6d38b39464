/**
 * The part of the progress that tells of a cluster's workers. On a terminal it is one more row of the live list. In a
 * log, each change of state is printed once, and the speeds now and then.
 */
import type { ListrTask } from 'listr2';
import type { ExecutorStatus } from '../engine/executor.js';
import { LogPace } from './log-pace.js';
import { complain } from './terminal.js';

const REFRESH_MS = 250;

export class WorkerProgress {
  private readonly timer = setInterval(() => this.refresh(), REFRESH_MS);
  private readonly pace = new LogPace();
  private task?: { title: string; output: string };
  private finish = (): void => undefined;
  private loggedState: string[] = [];

  constructor(
    private readonly status: () => ExecutorStatus,
    private readonly isLive: boolean,
  ) {}

  asTask(): ListrTask {
    return {
      title: 'workers',
      task: (_context, task) => {
        this.task = task;
        return new Promise<void>((resolve) => {
          this.finish = resolve;
        });
      },
    };
  }

  private refresh(): void {
    if (!this.isLive) return this.log(this.pace.takeTurn());
    if (!this.task) return;
    const { state, speeds } = this.status();
    this.task.title = state[0] ?? 'looking for workers';
    this.task.output = [...state.slice(1), ...speeds].join('\n') || ' ';
  }

  log(withSpeeds: boolean): void {
    const { state, speeds } = this.status();
    const news = state.filter((line) => !this.loggedState.includes(line));
    this.loggedState = state;
    for (const line of [...news, ...(withSpeeds ? speeds : [])]) complain(`cluster: ${line}`);
  }

  stop(): void {
    clearInterval(this.timer);
    this.finish();
  }
}
