/** A nonbinary code is encoded as its binary image, with whole symbols for the message. */
import { InputError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { chunks, groupBy, range } from '../../support/lists.js';
import { eliminate } from '../algebra/elimination.js';
import { createEncoder, systematicForm } from '../algebra/encoder.js';
import type { Code } from '../structure/code.js';
import { blockSpans, positionsOf } from '../structure/spans.js';
import { binaryImage, type NonbinaryCode, symbolBits } from './code.js';

/** The binary image with its information bits set. */
export function systematicImage(code: NonbinaryCode): Code {
  const image = binaryImage(code);
  const bits = symbolBits(code.q);
  const { graph, elimination, information } = systematicForm(image);
  const symbolOf = (column: number): number => Math.floor(column / bits);
  const pivots = [...elimination.sparse, ...elimination.dense].map(({ column }) => column);
  const touched = [...groupBy(pivots, symbolOf)].sort((left, right) => right[0] - left[0]);
  const parity = touched.filter(([, columns]) => columns.length === bits).map(([symbol]) => symbol);
  // Where rows depend on each other within the last columns, elimination may have split a few symbols.
  for (const [symbol] of touched.filter(([, columns]) => columns.length < bits)) {
    const wider = positionsOf(blockSpans([...parity, symbol], bits)).reverse();
    if (wider.length <= pivots.length && eliminate(graph, wider).rank === wider.length) parity.push(symbol);
  }
  const isParity = new Set(parity);
  const free = [...new Set([...information, ...pivots].map(symbolOf))];
  return {
    ...image,
    information: blockSpans(
      free.filter((symbol) => !isParity.has(symbol)),
      bits,
    ),
  };
}

export const systematicImageJob = plainJob('systematic-image', systematicImage);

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
