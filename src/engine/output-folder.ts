/**
 * The results of one spec. What becomes of a file that is there already depends on whose it is:
 *
 *                                    if it is in the way       if no step makes it
 *   ours, and as we wrote it         replaced                  deleted
 *   ours, but changed since          copied, then replaced     left
 *   never ours                       an error                  left
 *   read by the spec                 an error                  left
 */
import { existsSync, lstatSync, realpathSync, rmdirSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { InputError } from '../support/errors.js';
import { Claims, pathsLeadingTo } from './claims.js';
import { sha256 } from './digest.js';
import {
  chunksOfContent,
  chunksOfFile,
  type Content,
  digestIfPresent,
  digestOfContent,
} from './file-chunks.js';
import {
  identityOf,
  isContained,
  isSystemError,
  readIfPresent,
  removeFile,
  reservedNameProblem,
  syncFolder,
  writeWhole,
} from './files.js';
import { MANIFEST, type Manifest, manifestText, REPORT } from './manifest.js';
import { reportState } from './report-checksum.js';

export interface OutputSettings {
  /** The paths of the files that the build reads. */
  inputs: string[];
  /** Where a copy goes of each file that the user has changed and the build replaces. */
  backupFolder: string;
}

export class OutputFolder {
  /** One for each copy that was made. */
  readonly warnings: string[] = [];
  private readonly claims: Claims;
  private readonly inputs: Set<string | undefined>;
  /** The folder is ours, but not all of its files may be claimed. Any file then counts as ours but changed. */
  private readonly areClaimsLost: boolean;
  private readonly current = new Map<string, string>();
  private readonly changedFolders = new Set<string>();
  private isChanging = false;
  /** A step's file is there, but as an input of the user's, which the manifest does not list. */
  private hasUnlistedResult = false;

  /** Throws at once if the manifest or the report could not be written in the end. */
  constructor(
    readonly path: string,
    private readonly settings: OutputSettings,
  ) {
    this.claims = new Claims(path);
    this.inputs = new Set(settings.inputs.flatMap((input) => identityOf(input) ?? []));
    const { manifestState, isUnfinished } = this.claims;
    const report = reportState(path);
    if (manifestState === 'foreign') throw this.foreignFileError(MANIFEST);
    if (report === 'foreign') throw this.foreignFileError(REPORT);
    for (const name of [MANIFEST, REPORT]) this.refuseInput(name);
    this.areClaimsLost =
      manifestState === 'damaged' || (manifestState === 'absent' && report !== 'absent' && !isUnfinished);
  }

  /** A file that is already right is left alone, with its time of change. */
  write(file: string, content: Content): void {
    if (!isContained(file)) throw new Error(`refusing to write "${file}" outside the output folder`);
    const problem = reservedNameProblem(file);
    if (problem) throw new InputError(problem);
    // Where the disk ignores case they are in this file's place, and to remove them later would remove it.
    for (const older of this.claims.inAnotherCase(file)) this.removeIfOurs(older);

    const target = join(this.path, file);
    const digest = digestOfContent(content);
    const present = digestIfPresent(target);
    if (present === digest) {
      // An input stays the user's, even if we would have written the same.
      if (!this.claims.has(file) && this.isInput(file)) {
        this.hasUnlistedResult = true;
        return;
      }
    } else {
      this.makeWayFor(file, present);
      this.beginChanges();
      this.claims.add(file, digest);
      writeWhole(target, chunksOfContent(content), this.claims.staging);
      this.noteChange(file);
    }
    this.current.set(file, digest);
  }

  /**
   * @param isKept Files of an earlier build that stay although this one did not write them.
   * @returns The digest of each file of the results, if they are complete and all ours.
   */
  finish(
    steps: Manifest['steps'],
    isKept: (file: string) => boolean,
    report: Buffer | undefined,
  ): Map<string, string> | undefined {
    for (const file of this.claims.files) {
      const digest = !this.current.has(file) && isKept(file) && this.digestIfOurs(file);
      if (digest) this.current.set(file, digest);
      else this.removeIfOurs(file);
    }
    const manifest = Buffer.from(manifestText({ steps, files: Object.fromEntries(this.current) }));
    const differs = (name: string, content?: Buffer): boolean =>
      content !== undefined && !readIfPresent(join(this.path, name))?.equals(content);
    if (this.isChanging || differs(MANIFEST, manifest) || differs(REPORT, report)) {
      this.beginChanges();
      // The user may have put one there while the steps ran.
      this.withdrawReport();
      if (report) writeWhole(join(this.path, REPORT), report, this.claims.staging);
      // Last, so that a manifest means that the folder is complete, even after a power cut.
      for (const folder of this.changedFolders) syncFolder(folder);
      writeWhole(join(this.path, MANIFEST), manifest, this.claims.staging);
      syncFolder(this.path);
    }
    this.claims.discard();
    if (!report || this.hasUnlistedResult) return undefined;
    return new Map([...this.current, [MANIFEST, sha256(manifest)], [REPORT, sha256(report)]]);
  }

  /** Leaves the folder unfinished, for the next build to put in order. */
  release(): void {
    this.claims.release();
  }

  private beginChanges(): void {
    if (this.isChanging) return;
    const manifestState = this.claims.read();
    if (manifestState === 'foreign') throw this.foreignFileError(MANIFEST);
    this.claims.begin();
    if (manifestState === 'damaged') this.backUp(MANIFEST);
    if (manifestState !== 'absent') this.withdrawReport();
    removeFile(join(this.path, MANIFEST));
    syncFolder(this.path);
    this.changedFolders.add(this.path);
    this.isChanging = true;
  }

  private withdrawReport(): void {
    const state = reportState(this.path);
    if (state === 'foreign') throw this.foreignFileError(REPORT);
    if (state === 'damaged') this.backUp(REPORT);
    removeFile(join(this.path, REPORT));
  }

  private noteChange(file: string): void {
    for (const path of pathsLeadingTo(file)) this.changedFolders.add(dirname(join(this.path, path)));
  }

  /** Throws unless nothing is lost by replacing the file. @param digest Of what is there now. */
  private makeWayFor(file: string, digest: string | undefined): void {
    if (!digest) {
      const isTaken = existsSync(dirname(join(this.path, file))) && this.isLink(file);
      if (isTaken) throw this.foreignFileError(file);
      return;
    }
    this.refuseInput(file);
    // Another build may have written it since this one began.
    if (!this.claims.has(file, digest)) this.claims.read();
    if (this.claims.has(file, digest)) return;
    if (!this.claims.has(file) && !this.areClaimsLost) throw this.foreignFileError(file);
    this.backUp(file);
  }

  private isLink(file: string): boolean {
    return lstatSync(join(this.path, file), { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  }

  private backUp(file: string): void {
    const digest = digestIfPresent(join(this.path, file));
    if (!digest || digest === sha256('')) return;
    const { backupFolder } = this.settings;
    const copy = join(backupFolder, `${digest.slice(0, 8)}-${basename(file)}`);
    writeWhole(copy, chunksOfFile(join(this.path, file)), backupFolder);
    syncFolder(backupFolder);
    this.warnings.push(
      `${join(this.path, file)} was not as the last build left it, and is replaced; a copy is in ${copy}`,
    );
  }

  private isInput(file: string): boolean {
    return this.inputs.has(identityOf(join(this.path, file)));
  }

  private refuseInput(file: string): void {
    if (!this.isInput(file)) return;
    throw new InputError(
      `the spec reads ${join(this.path, file)}, so the build will not replace it; read a copy of it, or name another folder with --out`,
    );
  }

  private foreignFileError(file: string): InputError {
    return new InputError(
      `${join(this.path, file)} is not a file that ldpc-forge wrote, so the build will not replace it; move it away, or name another folder with --out`,
    );
  }

  private digestIfOurs(file: string): string | undefined {
    const digest = digestIfPresent(join(this.path, file));
    return digest && this.claims.has(file, digest) ? digest : undefined;
  }

  /** Also removes the folders that this leaves empty. A file that stays is the user's from then on. */
  private removeIfOurs(file: string): void {
    if (this.current.has(file)) return;
    const path = join(this.path, file);
    const isRemovable = this.digestIfOurs(file) !== undefined && !this.isInput(file);
    if (this.staysInside(file) && (isRemovable || !existsSync(path))) {
      this.beginChanges();
      if (isRemovable) removeFile(path);
      this.removeEmptyFolders(file);
      this.noteChange(file);
    }
    this.claims.forget(file);
  }

  /** A link could lead out of the folder, to a file that merely looks like ours. */
  private staysInside(file: string): boolean {
    const folder = dirname(join(this.path, file));
    return !existsSync(folder) || (realpathSync(folder) + sep).startsWith(realpathSync(this.path) + sep);
  }

  private removeEmptyFolders(file: string): void {
    try {
      for (let parent = dirname(file); parent !== '.'; parent = dirname(parent)) {
        if (existsSync(join(this.path, parent))) rmdirSync(join(this.path, parent));
      }
    } catch (error) {
      // The folder holds other files, so it stays.
      if (!isSystemError(error)) throw error;
    }
  }
}
