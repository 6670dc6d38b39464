/** Pieces of messages about a wrong value. */
import { closest, distance } from 'fastest-levenshtein';

/** Ends a message about a name that is not among those allowed. */
export function suggestion(found: string, allowed: readonly string[]): string {
  if (allowed.length === 0) return 'there are none';
  // Capitals and full-width letters are as near as a name can be.
  const folded = found.slice(0, 100).normalize('NFKC').toLowerCase();
  const nearest =
    allowed.find((name) => name.toLowerCase() === folded) ?? closest(found.slice(0, 100), allowed);
  const isNear = distance(folded, nearest.toLowerCase()) <= Math.max(2, found.length / 3);
  const list = allowed.length > 30 ? `${allowed.slice(0, 30).join(', ')}, …` : allowed.join(', ');
  return `${isNear ? `did you mean "${nearest}"? Allowed` : 'allowed'}: ${list}`;
}

export function describeValue(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (value === null || value === undefined) return 'nothing';
  if (typeof value === 'object') return 'a map';
  const text = typeof value === 'string' ? JSON.stringify(value) : String(value);
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}
