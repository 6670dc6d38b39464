/**
 * Which spec a results folder belongs to. The folder takes the spec's name, so two specs can ask for the same one.
 *
 * The folder itself cannot say whose it is, since its bytes must not depend on where the spec lies. So the cache
 * holds the way from the folder to the spec. That does not reach a build with another cache, or a fresh clone. For
 * those, a file beside the folder holds it too, where it is a way within one project and not the usual one.
 */
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { isRecord } from '../support/lists.js';
import type { Cache } from './cache.js';
import { digestOf } from './digest.js';
import { identityOf, isSystemError, listIfPresent, readIfPresent, removeFile, writeWhole } from './files.js';
import { jsonText } from './manifest.js';

const NOTE_VERSION = 1;

function wayBetween(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/');
}

export class FolderOwner {
  /** That of its record among the cache's builds. */
  readonly key: string;
  readonly notePath: string;

  /** @param folder As the user gave it, relative or absolute. */
  constructor(
    private readonly folder: string,
    private readonly cache: Cache,
  ) {
    const trueName = listIfPresent(dirname(folder)).find((name) => this.isSpeltAs(name)) ?? basename(folder);
    this.key = digestOf(['owner', wayBetween(cache.folder, join(dirname(folder), trueName))]);
    this.notePath = join(dirname(folder), `.${trueName}.spec.json`);
  }

  /** On a disk that ignores case, the folder may be there under another spelling. */
  private isSpeltAs(name: string): boolean {
    if (name.toLowerCase() !== basename(this.folder).toLowerCase()) return false;
    return identityOf(join(dirname(this.folder), name)) === identityOf(this.folder);
  }

  /** Another spec whose results are in the folder. One that has been moved or removed no longer counts. */
  otherThan(spec: string): string | undefined {
    if (listIfPresent(this.folder).length === 0) return undefined;
    const ways = [this.readNote(), this.cache.read<string>('builds', this.key)?.value];
    const owners = ways.flatMap((way) => (way === undefined ? [] : [resolve(this.folder, way)]));
    return owners.find((owner) => existsSync(owner) && identityOf(owner) !== identityOf(spec));
  }

  /** @param spec As the user gave it. */
  record(spec: string): void {
    const way = wayBetween(this.folder, spec);
    // With an absolute path, the way may tell of the machine.
    const isWithinProject = !isAbsolute(spec) && !isAbsolute(this.folder);
    const isUsual = way === `../../${basename(spec)}`;
    try {
      if (this.cache.read('builds', this.key)?.value === way) this.cache.markUsed('builds', this.key);
      else this.cache.write('builds', this.key, way);
      const noted = this.readNote();
      if (noted === way) return;
      if (noted !== undefined) removeFile(this.notePath);
      if (isWithinProject && !isUsual && !existsSync(this.notePath))
        writeWhole(this.notePath, jsonText({ formatVersion: NOTE_VERSION, spec: way }), dirname(this.folder));
    } catch (error) {
      // Where nothing can be written, a build that has nothing to do still succeeds.
      if (!isSystemError(error)) throw error;
    }
  }

  private readNote(): string | undefined {
    try {
      const note: unknown = JSON.parse(readIfPresent(this.notePath)?.toString() ?? 'null');
      return isRecord(note) && typeof note.spec === 'string' ? note.spec : undefined;
    } catch (error) {
      if (error instanceof SyntaxError) return undefined;
      throw error;
    }
  }
}
