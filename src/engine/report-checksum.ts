/**
 * The report is commonly kept out of version control, so the manifest cannot vouch for it. It carries its own
 * checksum, in a comment on its second line.
 */
import { join } from 'node:path';
import { sha256 } from './digest.js';
import { readIfPresent } from './files.js';
import { REPORT, type StoredManifest } from './manifest.js';

const CHECKSUM_LINE = /<!-- ldpc-forge ([\da-f]{64}) -->\r?\n/;
/** A report of version 0.1.0 has no checksum, and is known by this. */
const FOOTER = '<footer>Made by ldpc-forge.';

export function withChecksum(report: Buffer): Buffer {
  const html = report.toString();
  return Buffer.from(html.replace('\n', `\n<!-- ldpc-forge ${sha256(html)} -->\n`));
}

export function withoutChecksum(html: string): string {
  return html.replace(CHECKSUM_LINE, '');
}

export function reportState(folder: string): StoredManifest['state'] {
  const html = readIfPresent(join(folder, REPORT))?.toString();
  if (html === undefined) return 'absent';
  if (html === '') return 'damaged';
  const checksum = CHECKSUM_LINE.exec(html)?.[1];
  if (checksum === undefined) return html.includes(FOOTER) ? 'intact' : 'foreign';
  return checksum === sha256(withoutChecksum(html)) ? 'intact' : 'damaged';
}
