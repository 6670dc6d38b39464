import { serialize } from 'node:v8';
import type { BuildListener, Engine } from '../engine/engine.js';
import type { StepNode } from '../engine/graph.js';
import report, { renderJob } from '../steps/report.js';
import { clamp } from '../support/numbers.js';
import { reportOptions } from './describe.js';
import type { LiveServer } from './live-server.js';
import type { SpecBuild } from './spec-build.js';

/** Drawing takes thread time from the simulation that is being drawn, so we aim at a tenth of one thread. */
const PAUSE_PER_DRAWING_TIME = 10;
const SHORTEST_PAUSE_MS = 500;
/** A thread's first drawing also loads the plotting library. Ten times that would freeze the page. */
const LONGEST_PAUSE_MS = 5000;

/** Redraws the report of a running build as results arrive. These drafts are never cached or written. */
export class LiveReport implements BuildListener {
  private readonly previews = new Map<StepNode, () => object>();
  private timer?: NodeJS.Timeout;
  private pauseMs = SHORTEST_PAUSE_MS;
  private isStale = false;
  private isOver = false;

  constructor(
    private readonly engine: Engine,
    private readonly build: SpecBuild,
    private readonly server: LiveServer,
  ) {}

  listenTo(node: StepNode): ReturnType<NonNullable<BuildListener['listenTo']>> {
    return {
      onPreview: (result) => {
        this.previews.set(node, result);
        this.onOutcome();
      },
    };
  }

  onOutcome(): void {
    this.isStale = true;
    if (!this.isOver) this.timer ??= setTimeout(() => void this.draw(), this.pauseMs);
  }

  stop(): void {
    this.isOver = true;
    clearTimeout(this.timer);
  }

  private async draw(): Promise<void> {
    this.isStale = false;
    const input = reportOptions(this.build.spec, this.build.state.outcomes, this.previews);
    const owner = { signal: new AbortController().signal, seconds: 0 };
    const task = {
      module: report.module,
      job: renderJob.name,
      shared: serialize(null),
      sharedDigest: '',
      input,
    };
    // If a draft cannot be drawn, the final report will say why.
    const page = (await this.engine.executor.run(task, owner).catch(() => undefined)) as
      { html: string } | undefined;
    if (page && !this.isOver) this.server.show(page.html);
    const fairPauseMs = 1000 * owner.seconds * PAUSE_PER_DRAWING_TIME;
    this.pauseMs = clamp(fairPauseMs, SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS);
    this.timer = undefined;
    if (this.isStale) this.onOutcome();
  }
}
