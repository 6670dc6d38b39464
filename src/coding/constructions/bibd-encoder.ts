/**
 * Huang's encoder for the parity part [F1 I1 0; F2 I2 I3; F3 0 I4]. As printed it holds only if I1 to I4 are
 * identities. With A = I2 / I1 and B = I3 / I4, we solve (F2 + A F1 + B F3) S1 = w2 + A w1 + B w3 for the first
 * parity block, where w are the syndromes of the message; the other two then follow from the first and last row.
 *
 * Circulants and blocks of bits are polynomials modulo x^Z - 1, held as the bits of a bigint.
 */
import { InputError } from '../../support/errors.js';
import { chunks, range } from '../../support/lists.js';
import { modulo } from '../../support/numbers.js';
import type { Encoder } from '../algebra/encoder.js';
import { CirculantRing, exponentsOf } from '../algebra/polynomial.js';
import type { Code } from '../structure/code.js';

/** A circulant, by its shifts. */
type Shifts = readonly number[];

/** The circulant times a block of bits: the sum of the block's rotations by each shift. */
function applied(shifts: Shifts, bits: bigint, size: number): bigint {
  const twice = bits | (bits << BigInt(size));
  return BigInt.asUintN(
    size,
    shifts.reduce((total, shift) => total ^ (twice >> BigInt(modulo(shift, size))), 0n),
  );
}

/** Undefined if the circulant is singular. */
function inverted(shifts: Shifts, size: number): number[] | undefined {
  const ring = new CirculantRing(size);
  const inverse = ring.inverse(ring.ofShifts(shifts));
  return inverse === undefined ? undefined : exponentsOf(inverse);
}

/** The shifts of F1 to F3 in `first`, and those of I1 to I4 in `links`. */
function parityPart({ blockRows, blockColumns }: Code): { first: number[][]; links: number[] } {
  const at = (row: number, column: number): number[] =>
    blockRows[row]?.filter(([other]) => other === blockColumns - 3 + column).map(([, shift]) => shift) ?? [];
  const links = [at(0, 1), at(1, 1), at(1, 2), at(2, 2)];
  if (
    blockRows.length !== 3 ||
    links.some(({ length }) => length !== 1) ||
    at(2, 1).length + at(0, 2).length > 0
  )
    throw new InputError('this encoder needs three block rows that end in two columns of degree 2');
  return { first: range(0, 3).map((row) => at(row, 0)), links: links.flat() };
}

/** The shifts of the one dense circulant that the encoder needs. Undefined if the parity part is singular. */
export function encoderInverse(code: Code): number[] | undefined {
  const { first, links } = parityPart(code);
  const offsets = [links[1] - links[0], 0, links[2] - links[3]];
  return inverted(
    first.flatMap((shifts, row) => shifts.map((shift) => shift + offsets[row])),
    code.circulantSize,
  );
}

export function createBibdEncoder(code: Code): Encoder {
  const { circulantSize: size, blockRows } = code;
  const { first, links } = parityPart(code);
  const inverse = encoderInverse(code);
  if (!inverse) throw new InputError('the parity part is singular');
  const information = range(0, (code.blockColumns - 3) * size);
  const apply = (shifts: Shifts, bits: bigint): bigint => applied(shifts, bits, size);
  const encode = (message: ArrayLike<number>): Uint8Array => {
    if (message.length !== information.length)
      throw new InputError(`the message has ${message.length} bits, but k is ${information.length}`);
    const bits = Array.from(message);
    const blocks = chunks(bits, size).map((block) => BigInt(`0b${block.reverse().join('')}`));
    // The syndromes w1 to w3. Parity columns lie past the message's blocks, and count as 0.
    const [top, middle, bottom] = blockRows.map((row) =>
      row.reduce((total, [column, shift]) => total ^ apply([shift], blocks[column] ?? 0n), 0n),
    );
    const solved = apply(
      inverse,
      middle ^ apply([links[1] - links[0]], top) ^ apply([links[2] - links[3]], bottom),
    );
    const parity = [
      solved,
      apply([-links[0]], top ^ apply(first[0], solved)),
      apply([-links[3]], bottom ^ apply(first[2], solved)),
    ];
    return Uint8Array.from([
      ...bits,
      ...parity.flatMap((block) => [...block.toString(2).padStart(size, '0')].reverse().map(Number)),
    ]);
  };
  return { information, encode };
}
