import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import ignore from 'ignore';
import { digestIfPresent } from '../engine/file-chunks.js';
import { filesBelow, identityOf, readIfPresent } from '../engine/files.js';
import { MANIFEST, readManifest, REPORT } from '../engine/manifest.js';
import { withoutChecksum } from '../engine/report-checksum.js';
import { buildInTurn } from './full-build.js';
import { type BuildFlags, EXIT } from './options.js';
import { loadSpecs, requireFolders, withEngine } from './session.js';
import type { SpecBuild } from './spec-build.js';
import { summarizeBuild } from './summarize-build.js';
import { printProblems } from './summary.js';
import { complain, say } from './terminal.js';

/** Left by file managers, not by people. */
const DESKTOP_FILE = /(^|\/)(\.DS_Store|Thumbs\.db|desktop\.ini)$/;

/** Whether the `.gitignore` of the output folder keeps a file of these results out of version control. */
function uncommittedIn(stored: string): (file: string) => boolean {
  const patterns = ignore().add(readIfPresent(join(dirname(stored), '.gitignore'))?.toString() ?? '');
  return (file) => patterns.ignores(`${basename(stored)}/${file}`);
}

function reportIn(folder: string): string {
  return withoutChecksum(String(readIfPresent(join(folder, REPORT))));
}

/** The stored files that are not as a fresh build makes them. One that the spec reads is no result. */
function differences(stored: string, { folder: fresh, spec }: SpecBuild): { state: string; file: string }[] {
  const inputs = new Set(spec.files.map(identityOf).filter(Boolean));
  const made = new Map(readManifest(fresh).files);
  const listed = new Map(readManifest(stored).files);
  const isUncommitted = uncommittedIn(stored);
  const present = filesBelow(stored).filter((file) => !DESKTOP_FILE.test(file));
  const known = new Set([...made.keys(), ...listed.keys(), MANIFEST, REPORT]);

  const stateOf = (file: string): string | undefined => {
    if (!known.has(file)) return inputs.has(identityOf(join(stored, file))) ? undefined : 'extra';
    const [old, now] = [stored, fresh].map((folder) => digestIfPresent(join(folder, file)));
    if (!old && now && listed.has(file) && isUncommitted(file))
      return listed.get(file) === made.get(file) ? undefined : 'differs';
    // The report is commonly kept out of version control.
    if (!old) return now && file !== REPORT ? 'missing' : undefined;
    if (!now) return 'stale';
    const isSame = file === REPORT ? reportIn(stored) === reportIn(fresh) : old === now;
    return isSame ? undefined : 'differs';
  };
  return [...new Set([...known, ...present])].flatMap((file) => {
    const state = stateOf(file);
    return state ? [{ state, file: join(stored, file) }] : [];
  });
}

export async function verifyCommand(paths: string[], flags: BuildFlags): Promise<number> {
  requireFolders({ out: flags.out });
  const specs = loadSpecs(paths, flags);
  const scratch = mkdtempSync(join(tmpdir(), 'ldpc-forge-verify-'));
  try {
    return await withEngine(join(scratch, 'cache'), flags, (engine, host) =>
      buildInTurn(
        engine,
        host,
        specs,
        { out: join(scratch, 'out'), set: flags.set },
        (build, _seconds, backend) => {
          if (build.isInterrupted) return build.exitCode;
          printProblems(summarizeBuild(build));
          const stored = join(flags.out, build.spec.name);
          const found = differences(stored, build);
          const print = flags.json ? complain : say;
          for (const { state, file } of found) print(`${state.padEnd(7)}  ${file}`);
          if (flags.json) say(JSON.stringify({ differences: found, backend }));
          print(
            `${stored}: ${found.length === 0 ? 'as a fresh build makes it' : `not as a fresh build makes it, in ${found.length} of its files`}`,
          );
          return Math.max(build.exitCode, found.length > 0 ? EXIT.failed : EXIT.done);
        },
      ),
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
