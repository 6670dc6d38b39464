/** Sum-product over GF(q). `kernels/fourier-kernel.ts` has the method and its cost. */
import {
  compileNonbinaryDecoder,
  type NonbinaryDescription,
  targetForShortWork,
} from '../../kernels/index.js';
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { Field } from '../algebra/field.js';
import { expandEntries, type NonbinaryCode, symbolBits } from '../codes/nonbinary.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { columnCount, edgeCount } from '../structure/code.js';
import { completeDecoder, type DecoderOptions, departureFromExact } from './options.js';

export function checkNonbinaryDecoder(options: DecoderOptions): void {
  const stray = departureFromExact(options) ?? (options.components && 'components');
  if (stray)
    throw new InputError(
      'a nonbinary code is decoded by plain sum-product in floating point only',
      `decoder.${stray}`,
    );
}

/** What a kernel needs to decode the code. */
export function describeNonbinaryDecoder(code: NonbinaryCode, options: DecoderOptions): NonbinaryDescription {
  const { q, pattern } = code;
  checkNonbinaryDecoder(options);
  requireAtMost(edgeCount(pattern) * q, sizeLimits.nonbinaryMessages, 'edges times q to decode', 'from');
  const field = new Field(1 << symbolBits(q));
  const rows = expandEntries(code);
  // A coefficient becomes an address in the kernel, and native code has no bounds checks.
  const stray = rows.flat().find(([, value]) => !(Number.isInteger(value) && value > 0 && value < q));
  if (stray)
    throw new InputError(`found the coefficient ${stray[1]}; over GF(${q}) they run from 1 to ${q - 1}`);
  const products = Uint8Array.from(range(0, q * q), (at) => field.multiply(Math.floor(at / q), at % q));
  return { q, symbols: columnCount(pattern), rows, products, schedule: completeDecoder(options).schedule };
}

export interface NonbinaryDecoding {
  symbols: number[];
  /** For each symbol, the probability of each value. */
  posteriors: number[][];
  iterations: number;
  isCodeword: boolean;
}

export interface NonbinaryDecoder {
  /** @param likelihoods For each symbol of the matrix, one number for each of its q values, not all 0. */
  decode(likelihoods: readonly (readonly number[])[]): NonbinaryDecoding;
}

export async function createNonbinaryDecoder(
  code: NonbinaryCode,
  options: DecoderOptions = { rule: 'sum-product' },
): Promise<NonbinaryDecoder> {
  const description = describeNonbinaryDecoder(code, options);
  const kernel = await compileNonbinaryDecoder(description, await targetForShortWork());
  const { iterations, earlyStop } = completeDecoder(options);
  const all = range(0, columnCount(code.pattern));
  const isDistribution = (values: readonly number[]): boolean =>
    values.length === code.q &&
    values.every((value) => value >= 0 && value < Infinity) &&
    values.some(Boolean);
  const decode: NonbinaryDecoder['decode'] = (likelihoods) => {
    if (likelihoods.length !== all.length || !likelihoods.every(isDistribution))
      throw new InputError(
        `expected ${all.length} lists of ${code.q} likelihoods, none negative and not all 0`,
      );
    kernel.setFrame(0, Float64Array.from(likelihoods.flat()));
    const outcomes = kernel.run(1, { iterations, earlyStop });
    return {
      symbols: all.map(kernel.decision),
      posteriors: all.map(kernel.posterior),
      iterations: outcomes.iterations[0],
      isCodeword: outcomes.isCodeword[0] === 1,
    };
  };
  return { decode };
}
