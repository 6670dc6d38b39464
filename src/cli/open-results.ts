/** The checks on a spec's results folder that come before any step runs, so that none fails after hours of work. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Cache } from '../engine/cache.js';
import { type Content, digestIfPresent, digestOfContent } from '../engine/file-chunks.js';
import { requireWritable } from '../engine/files.js';
import { FolderOwner } from '../engine/folder-owner.js';
import { filesOfStep, readManifest, RESULT } from '../engine/manifest.js';
import { OutputFolder } from '../engine/output-folder.js';
import type { Spec } from '../spec/load.js';
import { displayPath } from '../spec/reader.js';
import { InputError, messageOf, TargetError } from '../support/errors.js';
import type { SpecBuild } from './spec-build.js';

/** In the cache's folder. Collection leaves it alone. */
const BACKUPS = 'replaced';

/** Whether the cache shows that the build would give the results that are in the folder, and no others. */
function changesNoResult({ spec, state, folder }: SpecBuild, cache: Cache): boolean {
  const storedSteps = readManifest(folder).files.filter(([file]) => file.endsWith(`/${RESULT}`));
  const isStored = ([file, content]: [string, Content]): boolean =>
    digestIfPresent(join(folder, file)) === digestOfContent(content);
  return (
    storedSteps.length === spec.nodes.length &&
    spec.nodes.every((node) => {
      const stored = state.outcomes.get(node)?.stored;
      return stored !== undefined && filesOfStep(node.id, stored, cache).every(isStored);
    })
  );
}

function requireRoom(folder: string, flag: string): void {
  try {
    requireWritable(folder);
  } catch (error) {
    throw new TargetError(`${messageOf(error)}; name another folder with ${flag}`);
  }
}

export function openResults(build: SpecBuild, cache: Cache): OutputFolder {
  const { spec, folder, state } = build;
  const owner = new FolderOwner(folder, cache);
  const other = owner.otherThan(spec.path);
  if (other && !changesNoResult(build, cache)) {
    throw new InputError(
      `${folder} holds the results of ${displayPath(other)}, which those of ${spec.path} would replace; ` +
        `rename one of the specs, name another folder with --out, or remove ${folder}`,
    );
  }
  // A build that has nothing to run may have nothing to write either.
  if (build.nodes.some((node) => !state.outcomes.has(node))) {
    requireRoom(folder, '--out');
    requireRoom(cache.folder, '--cache');
  }
  const output = new OutputFolder(folder, { inputs: spec.files, backupFolder: join(cache.folder, BACKUPS) });
  if (!other) owner.record(spec.path);
  return output;
}

/** For the user's scripts, which may name the folders that this build moves. */
export function renamingWarnings({ nodes }: Spec, folder: string): string[] {
  return nodes.flatMap(({ id, formerId }) =>
    formerId && existsSync(join(folder, formerId, RESULT))
      ? [`the instance ${formerId} is now named ${id}`]
      : [],
  );
}
