/** Lists all that a finished build of a spec rests on, for the check in `up-to-date.ts`. */
import { join, relative } from 'node:path';
import type { Cache, Section } from '../engine/cache.js';
import { digestOf, sha256 } from '../engine/digest.js';
import { readIfPresent } from '../engine/files.js';
import { FolderOwner } from '../engine/folder-owner.js';
import { largeFileKeys } from '../engine/large-files.js';
import { RESULT } from '../engine/manifest.js';
import { isUsable, type Outcome } from '../engine/outcome.js';
import { lastBuildKey } from '../engine/plan.js';
import type { SpecBuild } from './spec-build.js';
import { summarizeBuild } from './summarize-build.js';
import type { BuildSummary } from './summary.js';
import type { FinishedSpec } from './up-to-date.js';

function withRelativePaths<Digest>(digests: Iterable<[string, Digest]>): [string, Digest][] {
  return [...digests].map(([path, digest]) => [relative('.', path), digest]);
}

/** Those of the spec and of the results are of the bytes that the build saw, whatever is on the disk by now. */
function filesOf(
  { spec, folder }: SpecBuild,
  results: Map<string, string>,
  owner: FolderOwner,
): FinishedSpec['files'] {
  const note = readIfPresent(owner.notePath);
  const files: FinishedSpec['files'] = [...spec.digests.files];
  for (const [file, digest] of results) files.push([join(folder, file), digest]);
  files.push([owner.notePath, note ? sha256(note) : null]);
  // A build warns if it finds these.
  for (const { formerId } of spec.nodes) if (formerId) files.push([join(folder, formerId, RESULT), null]);
  return withRelativePaths(files);
}

/** Undefined if one is missing. */
function recordsOf(build: SpecBuild, cache: Cache, owner: FolderOwner): FinishedSpec['records'] | undefined {
  const stepKeys = new Set([...build.state.keyPartsByNode.values(), build.reportKeyParts].map(digestOf));
  const wanted: [Section, string][] = [...stepKeys].map((key) => ['steps', key]);
  for (const { stored } of build.state.outcomes.values()) {
    for (const key of stored ? largeFileKeys(stored) : []) wanted.push(['files', key]);
  }
  wanted.push(['builds', owner.key], ['builds', lastBuildKey(build.spec.name)]);
  const records: FinishedSpec['records'] = [];
  for (const [section, key] of wanted) {
    const checksum = cache.checksumOf(section, key);
    if (checksum === undefined) return undefined;
    records.push([section, key, checksum]);
  }
  return records;
}

/** A repetition finds every step in the cache, and replaces no file. */
function summaryOfRepetition(build: SpecBuild, withJson: boolean): BuildSummary {
  const outcomes = [...build.state.outcomes].map(
    ([node, outcome]) => [node, { ...outcome, status: 'cached' } satisfies Outcome] as const,
  );
  return { ...summarizeBuild(build, withJson, new Map(outcomes)), warnings: [] };
}

/** Undefined unless a repetition of the build would have nothing to do. */
export function finishedSpec(build: SpecBuild, cache: Cache, withJson: boolean): FinishedSpec | undefined {
  const { spec, state, folder, resultDigests } = build;
  const isDone = spec.nodes.every((node) => isUsable(state.outcomes.get(node)));
  if (!isDone || !resultDigests || build.error || build.isInterrupted) return undefined;
  const owner = new FolderOwner(folder, cache);
  // The folder would change hands once that other spec is gone.
  if (owner.otherThan(spec.path)) return undefined;
  const records = recordsOf(build, cache, owner);
  if (!records) return undefined;
  return {
    files: filesOf(build, resultDigests, owner),
    modules: withRelativePaths(spec.digests.modules),
    records,
    folder: relative('.', folder) || '.',
    summary: summaryOfRepetition(build, withJson),
  };
}
