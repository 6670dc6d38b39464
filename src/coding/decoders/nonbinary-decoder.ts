/** Sum-product over GF(q). `kernels/fourier-kernel.ts` has the method and its cost. */
import { compileNonbinaryDecoder, type NonbinaryKernel } from '../../kernels/index.js';
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { Field } from '../algebra/field.js';
import { expandEntries, type NonbinaryCode } from '../codes/nonbinary.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { columnCount, edgeCount } from '../structure/code.js';
import { completeDecoder, type DecoderOptions, departureFromExact } from './options.js';

export type { NonbinaryKernel };

export function checkNonbinaryDecoder(options: DecoderOptions): void {
  const stray = departureFromExact(options) ?? (options.components && 'components');
  if (stray)
    throw new InputError(
      'a nonbinary code is decoded by plain sum-product in floating point only',
      `decoder.${stray}`,
    );
}

/** @param normals For a simulation: how many normal numbers a frame takes. */
export function nonbinaryKernel(
  code: NonbinaryCode,
  options: DecoderOptions,
  normals: number = 0,
): Promise<NonbinaryKernel> {
  const { q, pattern } = code;
  checkNonbinaryDecoder(options);
  requireAtMost(edgeCount(pattern) * q, sizeLimits.nonbinaryMessages, 'edges times q to decode', 'from');
  const field = new Field(q);
  const products = Uint8Array.from(range(0, q * q), (at) => field.multiply(Math.floor(at / q), at % q));
  const graph = { q, symbols: columnCount(pattern), rows: expandEntries(code), products };
  return compileNonbinaryDecoder({ ...graph, schedule: completeDecoder(options).schedule, normals });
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
  const decoder = await nonbinaryKernel(code, options);
  const { iterations: limit, earlyStop } = completeDecoder(options);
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
    decoder.start(0, likelihoods.flat());
    let iterations = 0;
    do iterations += decoder.advance();
    while (iterations < limit && !(earlyStop && decoder.isCodeword(0)));
    return {
      symbols: all.map((symbol) => decoder.decision(0, symbol)),
      posteriors: all.map((symbol) => decoder.posterior(0, symbol)),
      iterations,
      isCodeword: decoder.isCodeword(0),
    };
  };
  return { decode };
}
