import { InputError } from '../../support/errors.js';
import { type Code, codeFromRows, columnCount, sentCount } from '../structure/code.js';
import type { Rate } from '../structure/protograph.js';
import { positionsOf, type Span, spanLength, spansWithout } from '../structure/spans.js';
import { type TannerGraph, tannerGraph } from '../structure/tanner.js';
import { findParityBits, type Parity, rankAmong, unshortenedBits } from './parity.js';
import { type EncodingProgram, runProgram } from './program.js';

export { type EncodingProgram, runProgram };

export interface SystematicForm {
  readonly graph: TannerGraph;
  parity: Parity;
  /** The k columns that carry the message, rising. Shortened columns are not among them. */
  information: number[];
}

/** Parity goes to the rightmost columns that can hold it, so the message comes first where the matrix allows. */
export function systematicForm(code: Code): SystematicForm {
  const parity = findParityBits(code);
  return {
    get graph() {
      return tannerGraph(code);
    },
    parity,
    information: positionsOf(spansWithout(unshortenedBits(code), parity.bits)),
  };
}

/** The information bits of `systematicForm`, as spans. */
export function informationSpans(code: Code): Span[] {
  return spansWithout(unshortenedBits(code), findParityBits(code).bits);
}

/** The GF(2) rank of the whole matrix, whatever the roles of its bits. */
export function rankOf(code: Code): number {
  return rankAmong(code, [[0, columnCount(code)]]);
}

/** The rows that are no sum of earlier ones. For small matrices: it takes one elimination a row. */
export function independentRows(columns: number, rows: readonly (readonly number[])[]): number[] {
  const kept: number[] = [];
  for (const row of rows.keys()) {
    const chosen = [...kept, row].map((each) => rows[each]);
    if (rankOf(codeFromRows(columns, chosen)) > kept.length) kept.push(row);
  }
  return kept;
}

/** The true rate in bits. */
export function codeRate(code: Code): Rate {
  const free = unshortenedBits(code);
  const k = code.information ? spanLength(informationSpans(code)) : spanLength(free) - rankAmong(code, free);
  return { k, sent: sentCount(code) };
}

/** The rank of a code whose k is known. That needs another elimination only if bits are shortened. */
export function rankGivenK(code: Code, k: number): number {
  return code.shortened.length === 0 ? columnCount(code) - k : rankOf(code);
}

export function encodingProgram({ parity }: SystematicForm): EncodingProgram {
  return parity.program();
}

export interface Encoder {
  information: number[];
  /** Turns k message bits into a codeword with one entry for each column, punctured and shortened ones too. */
  encode(message: ArrayLike<number>): Uint8Array;
}

export function createEncoder(code: Code): Encoder {
  const form = systematicForm(code);
  const { information } = form;
  const program = encodingProgram(form);
  const encode = (message: ArrayLike<number>): Uint8Array => {
    if (message.length !== information.length) {
      throw new InputError(`the message has ${message.length} bits, but k is ${information.length}`);
    }
    const bits = new Uint8Array(program.cells);
    information.forEach((column, index) => (bits[column] = message[index]));
    runProgram(program, bits);
    return bits.slice(0, columnCount(code));
  };
  return { information, encode };
}
