/** What the writers of matrices share. */
import { type Code, columnCount, rowCount } from '../coding/structure/code.js';
import type { Span } from '../coding/structure/spans.js';

/** Of the files whose layout is our own choice. It rises when a reader of the older layout would go wrong. */
export const EXPORT_VERSION = 1;

export const roles = ['punctured', 'shortened', 'repeated'] as const;
export type Role = (typeof roles)[number];

/** What a file says beside the matrix and the roles of its bits. */
export interface Heading {
  /** Letters, digits and "_", starting with a letter. */
  identifier: string;
  /** Lines that are safe inside any comment. */
  comments: string[];
  /** A function, because finding them takes an elimination that not every format needs. Undefined if that fails. */
  information(): Span[] | undefined;
}

export interface Writer {
  ending: string;
  /** The roles of bits that it can mark. */
  marks: readonly Role[];
  /** Whether a reader of the file learns which bits carry the message. */
  holdsInformation(code: Code): boolean;
  /** Set where the file holds codewords, and no checks. */
  isGenerator?: boolean;
  /** Set where a reader learns the layers of circulants that show only after a permutation. */
  holdsHiddenLayers?: boolean;
  write(code: Code, heading: Heading): string | Uint8Array;
  /** What else the file loses, and what the tools that it is meant for would misread or refuse. */
  warnings?(code: Code, heading: Heading): string[];
}

/** The messages whose condition holds, from a list of `condition && message`. */
export function applicable(messages: (string | false)[]): string[] {
  return messages.filter((message) => message !== false);
}

/** Without the shortened bits, a list of the information bits would not fit the matrix. */
export function isUnshortened(code: Code): boolean {
  return code.shortened.length === 0;
}

/** For a format that lists the ones. */
export function sizeWarnings({ circulantSize }: Code, format: string): string[] {
  return circulantSize > 1 ? [`${format} does not state the circulant size, ${circulantSize}`] : [];
}

/** For a format that AFF3CT reads. */
export function orientationWarnings(code: Code, format: string): string[] {
  if (rowCount(code) <= columnCount(code)) return [];
  return [`${format} has more rows than columns, and AFF3CT takes the longer side for the bits`];
}
