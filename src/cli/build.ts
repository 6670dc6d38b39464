/** `build`: loads the machinery of a full build only if there may be something to do. */
import { type BuildFlags, EXIT } from './options.js';
import { type BuildSummary, printSummary } from './summary.js';
import { UpToDateCheck } from './up-to-date.js';

async function reportNothingToDo(
  summaries: BuildSummary[],
  seconds: number,
  { out, backend }: BuildFlags,
): Promise<number> {
  if (backend === 'native') {
    // Asking for native code checks the compiler, whether or not a step runs.
    const { withBackend } = await import('./backend.js');
    await withBackend(backend, () => Promise.resolve());
  }
  const used = backend === 'native' ? 'native' : 'wasm';
  for (const summary of summaries) printSummary(summary, out, seconds, used);
  return EXIT.done;
}

export async function buildCommand(paths: string[], flags: BuildFlags): Promise<number> {
  const started = performance.now();
  const check = new UpToDateCheck(paths, flags);
  const summaries = await check.summaries();
  if (summaries) return reportNothingToDo(summaries, (performance.now() - started) / 1000, flags);
  const { fullBuild } = await import('./full-build.js');
  return fullBuild(paths, flags, check);
}
