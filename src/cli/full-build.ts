/** Loads and checks every spec before any runs, and then builds them in turn on one engine. */
import { existsSync, realpathSync } from 'node:fs';
import { sep } from 'node:path';
import type { Engine } from '../engine/engine.js';
import { unlessRefused } from '../engine/files.js';
import type { BackendHost, UsedBackend } from '../engine/native/host.js';
import type { Spec } from '../spec/load.js';
import { finishedSpec } from './finished-spec.js';
import { onInterrupt } from './interrupt.js';
import { type BuildFlags, EXIT } from './options.js';
import { loadSpecs, requireFolders, withEngine } from './session.js';
import { selectedNodes, SpecBuild } from './spec-build.js';
import { summarizeBuild } from './summarize-build.js';
import { printSummary } from './summary.js';
import type { FinishedSpec, UpToDateCheck } from './up-to-date.js';

function readsFrom(folder: string, { files }: Spec): boolean {
  const inside = existsSync(folder) ? realpathSync(folder) + sep : undefined;
  return (
    inside !== undefined && files.some((file) => !existsSync(file) || realpathSync(file).startsWith(inside))
  );
}

/** Builds the specs in turn and gives the worst exit code. `conclude` gives that of one finished build. */
export async function buildInTurn(
  engine: Engine,
  host: BackendHost,
  specs: Spec[],
  flags: Pick<BuildFlags, 'out' | 'only' | 'set'>,
  conclude: (build: SpecBuild, seconds: number, backend: UsedBackend) => number,
): Promise<number> {
  let current: SpecBuild | undefined;
  onInterrupt(() => {
    current?.interrupt();
    engine.cancelObsolete();
  });
  let exitCode: number = EXIT.done;
  for (const spec of specs) {
    const started = performance.now();
    const usedBackend = host.trackUse();
    // A spec may read the results of one before it, which have changed since it was loaded.
    const [latest] = current && readsFrom(flags.out, spec) ? loadSpecs([spec.path], flags) : [spec];
    current = new SpecBuild(engine, latest, flags);
    await current.run();
    exitCode = Math.max(exitCode, conclude(current, (performance.now() - started) / 1000, usedBackend()));
    if (current.isInterrupted) break;
  }
  return exitCode;
}

export async function fullBuild(paths: string[], flags: BuildFlags, check: UpToDateCheck): Promise<number> {
  requireFolders(flags);
  const specs = loadSpecs(paths, flags);
  for (const spec of specs) selectedNodes(spec, flags.only);
  const finished: FinishedSpec[] = [];
  const exitCode = await withEngine(flags.cache, flags, (engine, host) =>
    buildInTurn(engine, host, specs, flags, (build, seconds, backend) => {
      printSummary(summarizeBuild(build, flags.json), flags.out, seconds, backend);
      const basis = unlessRefused(() => finishedSpec(build, engine.cache, flags.json ?? false));
      if (basis) finished.push(basis);
      return build.exitCode;
    }),
  );
  if (finished.length === specs.length) check.record(finished);
  return exitCode;
}
