import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { type Code, codeFromRows, columnCount, sentCount } from '../structure/code.js';
import type { Rate } from '../structure/protograph.js';
import { positionsOf } from '../structure/spans.js';
import { type TannerGraph, tannerGraph } from '../structure/tanner.js';
import { eliminate, pivotsOf, without } from './elimination.js';
import { greedyBasis } from './greedy-basis.js';
import { type EncodingProgram, runProgram } from './program.js';
import { sparseProgram } from './sparse-encoder.js';
import { triangulateFreely } from './triangulation.js';

export { type EncodingProgram, runProgram };

export interface SystematicForm {
  graph: TannerGraph;
  parity: number[];
  /** The k columns that carry the message, rising. Shortened columns are not among them. */
  information: number[];
}

/** Parity goes to the rightmost columns that can hold it, so the message comes first where the matrix allows. */
export function systematicForm(code: Code): SystematicForm {
  const graph = tannerGraph(code);
  const free = without(graph, range(0, graph.variables), positionsOf(code.shortened));
  const wanted = without(graph, free, positionsOf(code.information ?? [])).reverse();
  const parity = greedyBasis(graph, wanted);
  if (code.information && (parity.length < wanted.length || parity.length < rankAmong(graph, free))) {
    throw new InputError('the stated information bits do not determine the other bits one to one');
  }
  return { graph, parity, information: without(graph, free, parity) };
}

function rankAmong(graph: TannerGraph, columns: number[]): number {
  return pivotsOf(eliminate(graph, columns, triangulateFreely(graph, columns))).length;
}

/** The GF(2) rank of the whole matrix, whatever the roles of its bits. */
export function rankOf(code: Code): number {
  return rankAmong(tannerGraph(code), range(0, columnCount(code)));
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
  return { k: systematicForm(code).information.length, sent: sentCount(code) };
}

export function encodingProgram({ graph, parity }: SystematicForm): EncodingProgram {
  return sparseProgram(graph, eliminate(graph, parity));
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
    return bits.slice(0, form.graph.variables);
  };
  return { information, encode };
}
