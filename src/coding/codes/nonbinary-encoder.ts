/** A nonbinary code is encoded as its binary image, with whole symbols for the message. */
import { InputError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { chunks, range } from '../../support/lists.js';
import { createEncoder, informationSpans } from '../algebra/encoder.js';
import type { Code } from '../structure/code.js';
import { binaryImage, type NonbinaryCode, symbolBits } from './nonbinary.js';

/**
 * The binary image with its information bits set. They fill whole symbols: the columns of the symbols to the
 * right span a space over GF(q), so the columns of one more symbol lie all inside it or are all independent of it.
 */
export function systematicImage(code: NonbinaryCode): Code {
  const image = binaryImage(code);
  return { ...image, information: informationSpans(image) };
}

export const systematicImageJob = plainJob('systematic-image', systematicImage, import.meta.url);

export interface NonbinaryEncoder {
  /** The symbols that carry the message. */
  information: number[];
  encode(message: ArrayLike<number>): Uint8Array;
}

export function createNonbinaryEncoder(code: NonbinaryCode): NonbinaryEncoder {
  const bits = symbolBits(code.q);
  const binary = createEncoder(systematicImage(code));
  const information = binary.information
    .filter((column) => column % bits === 0)
    .map((column) => column / bits);
  const encode = (message: ArrayLike<number>): Uint8Array => {
    const symbols = Array.from(message);
    if (symbols.length !== information.length || !symbols.every((symbol) => symbol >= 0 && symbol < code.q))
      throw new InputError(`the message must have ${information.length} symbols from 0 to ${code.q - 1}`);
    const word = binary.encode(symbols.flatMap((symbol) => range(0, bits).map((bit) => (symbol >> bit) & 1)));
    return Uint8Array.from(chunks([...word], bits), (own) =>
      own.reduceRight((higher, bit) => 2 * higher + bit),
    );
  };
  return { information, encode };
}
