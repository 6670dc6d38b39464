/**
 * `watch`: one engine lives through many builds. Each edit loads the spec again and starts a new build of it.
 *
 *            edit                         edit
 *   idle ----------> building <--------------------------+
 *    ^                 |  |   the older build is dropped; |
 *    +-----------------+  +-- its running steps go on ----+
 *     done, or broken spec    if the new one wants them
 */
import { existsSync } from 'node:fs';
import type { Engine } from '../engine/engine.js';
import type { BackendHost } from '../engine/native/host.js';
import { SpecError } from '../spec/diagnostics.js';
import { loadSpec } from '../spec/load.js';
import { builtInSteps } from '../steps/index.js';
import report from '../steps/report.js';
import { InputError, messageOf } from '../support/errors.js';
import { catalog } from './catalog.js';
import { FileWatcher } from './file-watcher.js';
import { onInterrupt } from './interrupt.js';
import { LiveReport } from './live-report.js';
import { LiveServer } from './live-server.js';
import { type BuildFlags, EXIT } from './options.js';
import { requireFolders, withEngine } from './session.js';
import { SpecBuild } from './spec-build.js';
import { summarizeBuild } from './summarize-build.js';
import { printSummary } from './summary.js';
import { complain, warn } from './terminal.js';

const WAITING = 'Watching for changes. Ctrl-C stops.';

class Watch {
  private readonly watcher = new FileWatcher(() => this.requestBuild(), warn);
  private current?: { build: SpecBuild; live?: LiveReport; done: Promise<void> };
  /** Starts of builds take turns, however fast the edits come. */
  private starting: Promise<void> = Promise.resolve();
  private isStopping = false;

  constructor(
    private readonly path: string,
    private readonly flags: BuildFlags,
    private readonly engine: Engine,
    private readonly host: BackendHost,
    private readonly server?: LiveServer,
  ) {}

  requestBuild(): void {
    this.starting = this.starting.then(() => this.start()).catch((error: unknown) => this.showError(error));
  }

  private async start(): Promise<void> {
    if (this.isStopping) return;
    this.current?.live?.stop();
    await this.current?.build.supersede();
    this.current = undefined;
    this.watcher.noteReading();
    try {
      const spec = loadSpec(this.path, catalog, this.flags.set);
      this.watcher.follow(spec.files);
      const build = new SpecBuild(this.engine, spec, this.flags);
      this.engine.cancelObsolete(build.state);
      const live = this.server && new LiveReport(this.engine, build, this.server);
      const done = this.complete(build, live).catch((error: unknown) => this.showError(error));
      this.current = { build, live, done };
    } catch (error) {
      // What is running goes on into the cache: a broken spec is usually a typing slip.
      if (error instanceof SpecError) this.watcher.follow(error.files);
      throw error;
    }
  }

  private async complete(build: SpecBuild, live?: LiveReport): Promise<void> {
    const started = performance.now();
    const usedBackend = this.host.trackUse();
    await build.run(live);
    live?.stop();
    if (this.current?.build !== build) return;
    const seconds = (performance.now() - started) / 1000;
    printSummary(summarizeBuild(build, this.flags.json), this.flags.out, seconds, usedBackend());
    if (build.reportHtml) this.server?.show(build.reportHtml.toString());
    if (!this.isStopping) complain(WAITING);
  }

  private showError(error: unknown): void {
    complain(`${messageOf(error)}\n${WAITING}`);
    this.server?.showError(messageOf(error));
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await this.starting;
    await this.watcher.close();
    this.current?.build.interrupt();
    this.engine.cancelObsolete();
    await this.current?.done;
  }
}

export async function watchCommand(
  path: string,
  flags: BuildFlags & { serve?: boolean; port?: number },
): Promise<number> {
  requireFolders(flags);
  if (!existsSync(path)) throw new InputError(`cannot read ${path}: there is no such file`);
  // The report's module imports every step.
  const preload = [report, ...builtInSteps()].map(({ module }) => module);
  return withEngine(flags.cache, { ...flags, preload }, async (engine, host) => {
    const server = flags.serve || flags.port !== undefined ? new LiveServer() : undefined;
    if (server) complain(`Serving the report at ${await server.listen(flags.port ?? 0)}`);
    const watch = new Watch(path, flags, engine, host, server);
    watch.requestBuild();
    await new Promise<void>(onInterrupt);
    await watch.stop();
    server?.close();
    return EXIT.done;
  });
}
