/**
 * The manifest of a results folder lists its steps and the digest of each file. It tells a later build which files
 * are ours.
 */
import { join } from 'node:path';
import stringify from 'json-stringify-pretty-compact';
import { InputError } from '../support/errors.js';
import { isRecord } from '../support/lists.js';
import type { Cache } from './cache.js';
import type { Content } from './file-chunks.js';
import { isContained, readIfPresent } from './files.js';
import { largeContent } from './large-files.js';
import type { StoredOutput } from './step-key.js';

export const MANIFEST = 'manifest.json';
export const REPORT = 'report.html';
export const RESULT = 'result.json';
const MANIFEST_VERSION = 1;

export interface Manifest {
  formatVersion: number;
  /** `unchecked`: the build left the step out, so its files are from an earlier one. */
  steps: Record<string, { use: string; from: string[]; status: 'done' | 'failed' | 'skipped' | 'unchecked' }>;
  /** The SHA-256 of every file but the manifest and the report, by its path in the folder. */
  files: Record<string, string>;
}

export function jsonText(value: unknown): string {
  return `${stringify(value, { maxLength: 110 })}\n`;
}

export function manifestText({ steps, files }: Omit<Manifest, 'formatVersion'>): string {
  const sorted = Object.entries(files).sort(([left], [right]) => (left < right ? -1 : 1));
  return jsonText({ formatVersion: MANIFEST_VERSION, steps, files: Object.fromEntries(sorted) });
}

/** What stands in the place of a manifest. Only one that is intact lists files, so nothing is deleted on another's word. */
export interface StoredManifest {
  state: 'absent' | 'intact' | 'damaged' | 'foreign';
  files: [path: string, digest: string][];
}

export function readManifest(folder: string): StoredManifest {
  const path = join(folder, MANIFEST);
  const text = readIfPresent(path)?.toString();
  if (text === undefined) return { state: 'absent', files: [] };
  let manifest: unknown;
  try {
    manifest = JSON.parse(text);
  } catch {
    // Ours may have been cut short, or hold the markers of a merge conflict.
    const isOurs = '{\n  "formatVersion"'.startsWith(text) || text.includes('"formatVersion"');
    return { state: isOurs ? 'damaged' : 'foreign', files: [] };
  }
  const { formatVersion, steps, files } = isRecord(manifest) ? manifest : ({} as Record<string, unknown>);
  if (typeof formatVersion === 'number' && formatVersion > MANIFEST_VERSION) {
    throw new InputError(
      `${path} has format ${formatVersion}, from a newer ldpc-forge; this one writes ${MANIFEST_VERSION}`,
    );
  }
  if (formatVersion !== MANIFEST_VERSION || !isRecord(steps) || !isRecord(files))
    return { state: 'foreign', files: [] };
  const listed = Object.entries(files).filter(([file]) => isContained(file));
  return { state: 'intact', files: listed.map(([file, digest]) => [file, String(digest)]) };
}

export function contentsOf(files: StoredOutput['files'], cache: Cache): [name: string, content: Content][] {
  return Object.entries(files).map(([name, file]) => {
    if (typeof file === 'string') return [name, Buffer.from(file)];
    return [name, 'digest' in file ? largeContent(cache, file.digest) : Buffer.from(file.base64, 'base64')];
  });
}

/** A step's files, by their paths in the spec's folder. */
export function filesOfStep(
  id: string,
  { result, files }: StoredOutput,
  cache: Cache,
): [path: string, content: Content][] {
  return contentsOf({ ...files, [RESULT]: jsonText(result) }, cache).map(([name, content]) => [
    `${id}/${name}`,
    content,
  ]);
}
