/**
 * Progress on standard error. A terminal gets a live list. A log gets a line when a step starts and ends,
 * and one now and then in between.
 */
import { stripVTControlCharacters } from 'node:util';
import type { ListrTask } from 'listr2';
import type { BuildListener } from '../engine/engine.js';
import type { ExecutionListener } from '../engine/execution.js';
import type { Executor } from '../engine/executor.js';
import type { StepNode } from '../engine/graph.js';
import type { Outcome } from '../engine/outcome.js';
import { durationText } from '../support/duration.js';
import { labelText } from '../support/label.js';
import { groupBy } from '../support/lists.js';
import { summaryOf } from './describe.js';
import { LogPace } from './log-pace.js';
import { WorkerProgress } from './worker-progress.js';

/** More rows than this do not fit a screen, so they become one. */
const MOST_ROWS = 40;

/** The instances of one step, as one row. */
class Row {
  readonly started: Promise<void>;
  readonly finished: Promise<void>;
  private start = (): void => undefined;
  private finish = (): void => undefined;
  private task?: { title: string; output: string };
  private startedAt?: number;
  private pace?: LogPace;
  private readonly outcomes: [StepNode, Outcome][] = [];

  constructor(
    readonly name: string,
    private readonly size: number,
    private readonly isLive: boolean,
  ) {
    this.started = new Promise((resolve) => (this.start = resolve));
    this.finished = new Promise((resolve) => (this.finish = resolve));
  }

  get hasStarted(): boolean {
    return this.startedAt !== undefined;
  }

  onStart(): void {
    this.startedAt ??= performance.now();
    this.pace ??= new LogPace();
    this.start();
  }

  onProgress(node: StepNode, text: string): void {
    if (!this.task || !(this.isLive || this.pace?.takeTurn())) return;
    const source = this.isLive ? labelText(node.label) : node.id;
    this.task.output = source ? `${source}: ${text}` : text;
  }

  onOutcome(node: StepNode, outcome: Outcome): void {
    this.outcomes.push([node, outcome]);
    if (this.task && this.isLive && this.size > 1)
      this.task.title = `${this.name} (${this.outcomes.length} of ${this.size})`;
    if (this.outcomes.length === this.size) this.end();
  }

  end(): void {
    this.start();
    this.finish();
  }

  private conclusion(): string {
    const summaries = this.outcomes.map(([node, { stored }]) => summaryOf(node, stored?.result));
    const text = this.size <= 2 ? summaries.join('; ') : `${this.size} instances`;
    const time =
      this.startedAt === undefined ? 'cached' : durationText((performance.now() - this.startedAt) / 1000);
    return `${this.name}: ${text} (${time})`;
  }

  asTask(): ListrTask {
    return {
      title: this.name,
      task: async (_context, task) => {
        this.task = task;
        await this.finished;
        const statuses = this.outcomes.map(([, { status }]) => status);
        if (statuses.includes('failed')) throw new Error('the reason follows at the end');
        if (statuses.length < this.size || statuses.includes('skipped')) task.skip(`${this.name}: not built`);
        else task.title = this.conclusion();
      },
    };
  }
}

export interface Progress extends Required<BuildListener> {
  close(): Promise<void>;
}

/** @param nodes Those that may have to run. */
export async function showProgress(nodes: StepNode[], executor: Executor): Promise<Progress> {
  const isLive = process.stderr.isTTY && !process.env.CI;
  const bySteps = groupBy(nodes, ({ step }) => step);
  const rowOf = new Map<StepNode, Row>();
  const groups = bySteps.size > MOST_ROWS ? new Map([['steps', nodes]]) : bySteps;
  const rows: Row[] = [];
  for (const [name, members] of groups) {
    const row = new Row(name, members.length, isLive);
    rows.push(row);
    for (const node of members) rowOf.set(node, row);
  }
  const status = executor.status?.bind(executor);
  let workers = status && rows.length > 0 ? new WorkerProgress(status, isLive) : undefined;
  const shown = rows.length > 0 ? await render(rows, isLive, workers) : [];
  return {
    listenTo: (node): ExecutionListener => ({
      onStart: () => rowOf.get(node)?.onStart(),
      onProgress: (text) => rowOf.get(node)?.onProgress(node, text),
    }),
    onOutcome: (node, outcome) => rowOf.get(node)?.onOutcome(node, outcome),
    async close() {
      for (const row of rows) row.end();
      workers?.stop();
      await Promise.all(shown);
      workers?.log(true);
      // A superseded build closes its progress a second time.
      workers = undefined;
    },
  };
}

async function render(rows: Row[], isLive: boolean, workers?: WorkerProgress): Promise<Promise<unknown>[]> {
  const { Listr, ListrLogger, ProcessOutput } = await import('listr2');
  const common = { concurrent: true, exitOnError: false, registerSignalListeners: false };
  // The library colours by the environment and by standard output, even where standard error is a file.
  class PlainOutput extends ProcessOutput {
    override toStdout(text: string, endsLine?: boolean): boolean {
      return this.toStderr(text, endsLine);
    }

    override toStderr(text: string, endsLine?: boolean): boolean {
      return super.toStderr(stripVTControlCharacters(text), endsLine);
    }
  }
  const Output = process.stderr.isTTY ? ProcessOutput : PlainOutput;
  const logger = (): InstanceType<typeof ListrLogger> =>
    new ListrLogger({ useIcons: true, processOutput: new Output(process.stderr, process.stderr) });
  if (isLive) {
    const rendererOptions = { logger: logger(), clearOutput: true, formatOutput: 'truncate' as const };
    return [
      new Listr(
        [...rows, ...(workers ? [workers] : [])].map((row) => row.asTask()),
        { ...common, forceTTY: true, rendererOptions },
      ).run(),
    ];
  }
  // One list for each row, so that the log says "started" only when a step does start.
  return rows.map(async (row) => {
    await row.started;
    if (!row.hasStarted) return;
    const rendererOptions = { logger: logger() };
    await new Listr([row.asTask()], {
      ...common,
      renderer: 'simple',
      fallbackRenderer: 'simple',
      rendererOptions,
      fallbackRendererOptions: rendererOptions,
    }).run();
  });
}
