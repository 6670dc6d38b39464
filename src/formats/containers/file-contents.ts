/** Tells the container of a file by its first bytes. */
import { decodeText } from '../../support/decode-text.js';
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { gunzipped, unzipped } from './compressed.js';
import type { Variables } from './contents.js';
import { matVariables } from './mat.js';
import { npyVariables, npzVariables } from './numpy.js';

/** A text, or the arrays of a binary file. */
export type FileContents = string | Variables;

interface BinaryContainer {
  /** Matches the file's first bytes, each taken for the character of that number. */
  start: RegExp;
  open(bytes: Uint8Array, account: Account): FileContents;
}

function openZip(bytes: Uint8Array, account: Account): FileContents {
  const files = unzipped(bytes);
  const names = Object.keys(files);
  if (names.includes('[Content_Types].xml') || names.includes('mimetype'))
    throw new FileError('this is a workbook or a document; save the table as CSV');
  if (names.length === 0 || !names.every((name) => name.endsWith('.npy')))
    throw new FileError('this is a zip file, but no npz file; unpack it');
  account.inContainer('npz');
  return npzVariables(files);
}

function openGzip(bytes: Uint8Array, account: Account): FileContents {
  account.inContainer('gzip');
  return contentsAmong(uncompressed, gunzipped(bytes), account);
}

function named(name: string, open: (bytes: Uint8Array) => Variables): BinaryContainer['open'] {
  return (bytes, account) => {
    account.inContainer(name);
    return open(bytes);
  };
}

/* eslint-disable no-control-regex */
const uncompressed: BinaryContainer[] = [
  { start: /^\x93NUMPY/, open: named('npy', npyVariables) },
  { start: /^PK\x03\x04/, open: openZip },
  { start: /^MATLAB \d\.\d MAT-file/, open: named('a MAT file', matVariables) },
];
const containers: BinaryContainer[] = [...uncompressed, { start: /^\x1f\x8b/, open: openGzip }];
/* eslint-enable no-control-regex */

function contentsAmong(known: BinaryContainer[], bytes: Uint8Array, account: Account): FileContents {
  const start = String.fromCharCode(...bytes.subarray(0, 32));
  return known.find((container) => container.start.test(start))?.open(bytes, account) ?? decodeText(bytes);
}

export function fileContents(file: string | Uint8Array, account: Account): FileContents {
  const contents = typeof file === 'string' ? file : contentsAmong(containers, file, account);
  if (typeof contents === 'string' && contents.includes('\0'))
    throw new FileError(
      'this is no text file, and no npy, npz, MAT or gzip file; save it as CSV or as plain text',
    );
  return contents;
}
