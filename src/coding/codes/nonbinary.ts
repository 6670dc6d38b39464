/** LDPC codes over GF(2^p). A symbol is the integer of its p bits, and bit j is the coefficient of x^j. */
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { exponentOf, Field } from '../algebra/field.js';
import { checkCodeSize, type Code, codeFromRows, columnCount, edgeCount } from '../structure/code.js';
import type { Span } from '../structure/spans.js';

export const fieldSizes = [2, 4, 8, 16, 32, 64, 128, 256] as const;

export interface NonbinaryCode {
  q: number;
  /** Where the entries other than 0 are. Its columns and roles count symbols. */
  pattern: Code;
  /** One element for each circulant of the pattern, in its order. */
  coefficients: number[][];
}

export type Entry = [column: number, coefficient: number];

export function symbolBits(q: number): number {
  if (fieldSizes.some((size) => size === q)) return exponentOf(q, 2);
  throw new InputError(`found ${q}; allowed: ${fieldSizes.join(', ')}`, 'q');
}

/** The entries of each row, by rising column. */
export function expandEntries({ pattern, coefficients }: NonbinaryCode): Entry[][] {
  const size = pattern.circulantSize;
  return pattern.blockRows.flatMap((row, index) =>
    range(0, size).map((offset) =>
      row
        .map(([block, shift], at): Entry => [
          block * size + ((offset + shift) % size),
          coefficients[index][at],
        ])
        .sort((left, right) => left[0] - right[0]),
    ),
  );
}

/**
 * The same code over GF(2). Bit j of symbol i is column i p + j. Each row is first divided by its last entry,
 * which makes that block an identity, so that a staircase stays cheap to encode.
 */
export function binaryImage(code: NonbinaryCode): Code {
  const { q, pattern } = code;
  const [field, bits] = [new Field(q), symbolBits(q)];
  checkCodeSize(columnCount(pattern) * bits, (edgeCount(pattern) * bits * (bits + 1)) / 2, 'q');
  const places = range(0, bits);
  const rows = expandEntries(code).flatMap((entries) => {
    const scaled = entries.map(([, coefficient]) =>
      field.divide(coefficient, entries[entries.length - 1][1]),
    );
    return places.map((row) =>
      entries.flatMap(([column], at) =>
        places
          .filter((bit) => (field.multiply(scaled[at], 1 << bit) >> row) & 1)
          .map((bit) => column * bits + bit),
      ),
    );
  });
  const inBits = (spans: Span[]): Span[] => spans.map(([start, end]) => [start * bits, end * bits]);
  return {
    ...codeFromRows(columnCount(pattern) * bits, rows),
    punctured: inBits(pattern.punctured),
    shortened: inBits(pattern.shortened),
  };
}
