import { readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve } from 'node:path';
import { sha256 } from '../engine/digest.js';
import { digestOfFile } from '../engine/file-chunks.js';
import { errorCode, isSystemError, reasonOf } from '../engine/files.js';
import type { Fingerprint } from '../engine/fingerprint.js';
import type { InputFile } from '../engine/graph.js';
import { userFingerprint } from '../engine/user-fingerprint.js';
import { decodeText } from '../support/decode-text.js';
import { InputError } from '../support/errors.js';
import { grouped } from '../support/numbers.js';
import { Problems } from './diagnostics.js';
import { specLimits } from './limits.js';
import { documentSchema, SPEC_VERSION } from './schemas.js';
import { entriesOf, type Tree } from './tree.js';
import { validate } from './validation.js';
import { parseYaml } from './yaml.js';

/** A spec copied from a page of Markdown may bring its code fence along. The lines stay, so that their numbers do. */
function withoutFence(text: string): string {
  const firstFence = /^(\s*)```[\w ]*(?=\n)/;
  const lastFence = /\n```$/;
  if (!firstFence.test(text)) return text;
  return text.trimEnd().replace(firstFence, '$1').replace(lastFence, '\n');
}

/** Undoes what editors and web pages do to text. Tabs can stand for indents only where no line is indented by spaces. */
function asPlainYaml(saved: string): string {
  const text = withoutFence(saved.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' '));
  return /^ +[^\s#]/m.test(text) ? text : text.replace(/^\t+/gm, (tabs) => '  '.repeat(tabs.length));
}

export function displayPath(path: string): string {
  const near = relative(process.cwd(), path);
  return near.startsWith('../..') || isAbsolute(near) ? path : near;
}

/** Reads a file that the user named, and words what can go wrong. */
function readNamedFile<Value>(path: string, read: (size: number) => Value): Value {
  try {
    const stats = statSync(path);
    // A device or a pipe might never end.
    if (!stats.isFile()) throw new InputError(`${displayPath(path)} is not a file`);
    return read(stats.size);
  } catch (error) {
    throw asReadError(error, path);
  }
}

/** Words an error from the operating system for the user. Any other stays as it is. */
export function asReadError(error: unknown, path: string): unknown {
  if (!isSystemError(error)) return error;
  const reason = errorCode(error) === 'ENOENT' ? 'there is no such file' : reasonOf(error);
  return new InputError(`cannot read ${displayPath(path)}: ${reason}`);
}

function readBounded(path: string, limit: number): Buffer {
  return readNamedFile(path, (size) => {
    if (size <= limit) return readFileSync(path);
    throw new InputError(`${displayPath(path)} has ${grouped(size)} bytes; the limit is ${grouped(limit)}`);
  });
}

/** By absolute path. */
export interface SourceDigests {
  /** Of the bytes that were read. */
  files: Map<string, string>;
  /** The fingerprints of users' modules. */
  modules: Map<string, string>;
}

/** Reads each file once, so that a build sees one version of it however it is edited meanwhile. */
export class Reader {
  readonly problems = new Problems();
  /** Every file that was read or looked for. */
  readonly paths = new Set<string>();
  readonly digests: SourceDigests = { files: new Map(), modules: new Map() };
  private readonly documents = new Map<string, Tree | undefined>();
  private readonly inputs = new Map<string, Required<InputFile>>();
  private readonly streamedInputs = new Map<string, InputFile>();
  private readonly modules = new Map<string, Fingerprint>();

  /** A path is relative to the file in which it was written. */
  pathOf({ value, place }: Tree): string {
    return resolve(place.source.folder, String(value).replaceAll('\0', ''));
  }

  /** Notes a failure to read at the place that names the file. */
  attempt<Value>(reference: Tree, read: (path: string) => Value): Value | undefined {
    try {
      return read(this.pathOf(reference));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return this.problems.add(reference.place, 'file', error.message);
    }
  }

  input(path: string): Required<InputFile> {
    this.paths.add(path);
    let file = this.inputs.get(path);
    if (!file) {
      const bytes = readBounded(path, specLimits.inputFileBytes);
      file = { path: displayPath(path), bytes, digest: sha256(bytes) };
      this.inputs.set(path, file);
      this.noteDigest(path, file.digest);
    }
    return file;
  }

  /** A file of any size, of which only the digest is kept. Its step checks that digest as it reads. */
  streamed(path: string): InputFile {
    this.paths.add(path);
    let file = this.streamedInputs.get(path);
    if (!file) {
      file = { path: displayPath(path), digest: readNamedFile(path, () => digestOfFile(path)) };
      this.streamedInputs.set(path, file);
      this.noteDigest(path, file.digest);
    }
    return file;
  }

  module(path: string): Fingerprint {
    this.input(path);
    const fingerprint = this.modules.get(path) ?? userFingerprint(path);
    this.modules.set(path, fingerprint);
    this.digests.modules.set(path, fingerprint.digest);
    for (const file of fingerprint.files) this.paths.add(file);
    return fingerprint;
  }

  /** A spec or a pipeline. Undefined if it is too broken to look further into. */
  document(path: string): Tree | undefined {
    this.paths.add(path);
    if (!this.documents.has(path)) this.documents.set(path, this.readDocument(path));
    return this.documents.get(path);
  }

  /** A file may be read as a document and again as an input. If it was edited in between, no content can match. */
  private noteDigest(path: string, digest: string): void {
    const earlier = this.digests.files.get(path) ?? digest;
    this.digests.files.set(path, earlier === digest ? digest : 'changed');
  }

  private readDocument(path: string): Tree | undefined {
    const bytes = readBounded(path, specLimits.specBytes);
    this.noteDigest(path, sha256(bytes));
    const text = asPlainYaml(decodeText(bytes));
    const tree = parseYaml({ name: displayPath(path), folder: dirname(path), text }, this.problems);
    if (!tree) return undefined;
    if (!(tree.value instanceof Map)) {
      return this.problems.add(
        tree.place,
        'syntax',
        'a spec is a map with "version" and "steps"; ldpc-forge init writes an example',
      );
    }
    const version = tree.value.get('version');
    if (typeof version?.value === 'number' && version.value !== SPEC_VERSION) {
      return this.problems.add(
        version.place,
        'version',
        `found version ${version.value}; this ldpc-forge reads version ${SPEC_VERSION}`,
      );
    }
    // The seed may be a parameter, so it is checked once those are known.
    const entries = [...entriesOf(tree)].filter(([key]) => key !== 'seed');
    validate({ ...tree, value: new Map(entries) }, documentSchema, this.problems);
    return tree;
  }
}
