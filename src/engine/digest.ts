/**
 * Digests of bytes and of plain data. Data is put into one canonical form first, so equal values have equal digests.
 */
import { createHash } from 'node:crypto';
import { nameNonFinite } from '../support/label.js';
import { isRecord } from '../support/lists.js';

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export function withSortedKeys(value: unknown): unknown {
  // JSON would write every map and set as {}.
  if (value instanceof Map || value instanceof Set) return withSortedKeys([...value]);
  if (Array.isArray(value))
    return value.some((item) => typeof item === 'object') ? value.map(withSortedKeys) : value;
  if (!isRecord(value) || ArrayBuffer.isView(value)) return value;
  const keys = Object.keys(value).filter((key) => value[key] !== undefined);
  return Object.fromEntries(keys.sort().map((key) => [key, withSortedKeys(value[key])]));
}

/** Does not depend on the order of keys. */
export function digestOf(value: unknown): string {
  const sorted = withSortedKeys(value);
  const text = JSON.stringify(sorted) ?? '';
  // JSON writes null for infinities and NaN. A second text names them; the first tells them from strings.
  return sha256(text.includes('null') ? text + JSON.stringify(sorted, nameNonFinite) : text);
}
