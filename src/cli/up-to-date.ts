/**
 * The short way through a build that has nothing to do, most of whose time would go into loading the spec's reader
 * and the steps.
 *
 * What a build does follows from the call, our own code, and the files that it reads: specs, pipelines, inputs, users'
 * modules, cache records and results. A build that leaves every step done therefore records the digests of all these,
 * with what a repetition would print. If the same call finds them all as they were, it prints that. On any difference,
 * or any doubt, the full build runs, so this decides only how long a build takes.
 */
import { readdirSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { Cache, type Section } from '../engine/cache.js';
import { sha256 } from '../engine/digest.js';
import { digestOfFile } from '../engine/file-chunks.js';
import { STAGING_PREFIX, unlessRefused } from '../engine/files.js';
import { type InstallationStamp, installationStamp } from '../engine/installation.js';
import type { BuildFlags } from './options.js';
import type { BuildSummary } from './summary.js';

/** A record of another version has another key. */
const FORMAT = 'ldpc-forge-up-to-date-1';

/** What one spec's build rests on. Paths are relative to the working folder. */
export interface FinishedSpec {
  /** The digest is null for a file that must be absent. */
  files: [path: string, digest: string | null][];
  /** The fingerprints of users' modules. They are taken afresh, since a new file can change where an import leads. */
  modules: [path: string, digest: string][];
  records: [section: Section, key: string, checksum: string][];
  /** That of the results, where no build may have left its staging folder. */
  folder: string;
  summary: BuildSummary;
}

interface FinishedBuild {
  installation: string;
  specs: FinishedSpec[];
}

function hasDigest(path: string, digest: string | null): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return digest === null;
  // A device or a pipe might never end.
  return stats.isFile() && digestOfFile(path) === digest;
}

async function haveFingerprints(modules: FinishedSpec['modules']): Promise<boolean> {
  if (modules.length === 0) return true;
  const { userFingerprint } = await import('../engine/user-fingerprint.js');
  return modules.every(
    ([path, digest]) => unlessRefused(() => userFingerprint(resolve(path)).digest) === digest,
  );
}

export class UpToDateCheck {
  private readonly cache: Cache;
  private readonly key: string;
  /** Taken before the code of the full build is loaded, so it is never newer than that code. */
  private readonly installation?: InstallationStamp;

  constructor(paths: string[], { out, cache, set, only, json, redis }: BuildFlags) {
    this.cache = new Cache(cache);
    const node = [process.version, process.execArgv, process.env.NODE_OPTIONS];
    this.key = sha256(JSON.stringify([FORMAT, node, process.cwd(), paths, out, cache, set, only, json]));
    // A build on a cluster also reports on its server.
    if (!redis) this.installation = unlessRefused(installationStamp);
  }

  /** What the build would print for each spec, if it has nothing to do. */
  async summaries(): Promise<BuildSummary[] | undefined> {
    const last = unlessRefused(() => this.cache.read<FinishedBuild>('builds', this.key))?.value;
    if (!last || last.installation !== this.installation?.digest) return undefined;
    if (!unlessRefused(() => last.specs.every((spec) => this.isAsItWas(spec)))) return undefined;
    if (!(await haveFingerprints(last.specs.flatMap(({ modules }) => modules)))) return undefined;
    this.markUsed(last);
    return last.specs.map(({ summary }) => summary);
  }

  record(specs: FinishedSpec[]): void {
    if (!this.installation?.isSettled) return;
    const build: FinishedBuild = { installation: this.installation.digest, specs };
    unlessRefused(() => this.cache.write('builds', this.key, build));
  }

  private isAsItWas({ files, records, folder }: FinishedSpec): boolean {
    return (
      files.every(([path, digest]) => hasDigest(path, digest)) &&
      records.every(([section, key, checksum]) => this.cache.checksumOf(section, key) === checksum) &&
      !readdirSync(folder).some((name) => name.startsWith(STAGING_PREFIX))
    );
  }

  /** As the full build would, so that collection spares them. */
  private markUsed({ specs }: FinishedBuild): void {
    this.cache.markUsed('builds', this.key);
    for (const [section, key] of specs.flatMap(({ records }) => records)) this.cache.markUsed(section, key);
  }
}
