import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { type Code, codeFromRows, columnCount, sentCount } from '../structure/code.js';
import type { Rate } from '../structure/protograph.js';
import { spanFlags } from '../structure/spans.js';
import { listAt, type TannerGraph, tannerGraph } from '../structure/tanner.js';
import { eliminate, type Elimination, hasBit } from './elimination.js';

export interface SystematicForm {
  graph: TannerGraph;
  elimination: Elimination;
  /** The k columns that carry the message, rising. Shortened columns are not among them. */
  information: number[];
}

/** Parity goes to the rightmost columns that can hold it, so the message comes first where the matrix allows. */
export function systematicForm(code: Code): SystematicForm {
  const graph = tannerGraph(code);
  const isShortened = spanFlags(code.shortened, graph.variables);
  const isFixed = spanFlags(code.information ?? [], graph.variables);
  const free = range(0, graph.variables).filter((column) => !isShortened[column]);
  const parityFirst = [0, 1].flatMap((fixed) => free.filter((column) => isFixed[column] === fixed).reverse());
  const wanted = code.information ? parityFirst.filter((column) => !isFixed[column]) : parityFirst;
  const elimination = eliminate(graph, wanted);
  const isParity = new Set([...elimination.sparse, ...elimination.dense].map(({ column }) => column));
  if (code.information && !isInformationSet(graph, wanted, parityFirst, elimination)) {
    throw new InputError('the stated information bits do not determine the other bits one to one');
  }
  return { graph, elimination, information: free.filter((column) => !isParity.has(column)) };
}

function isInformationSet(
  graph: TannerGraph,
  parity: number[],
  all: number[],
  { rank }: Elimination,
): boolean {
  return rank === parity.length && (rank === graph.checks || rank === eliminate(graph, all).rank);
}

/** The GF(2) rank of the whole matrix, whatever the roles of its bits. */
export function rankOf(code: Code): number {
  return eliminate(tannerGraph(code), range(0, columnCount(code)).reverse()).rank;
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

/**
 * Encoding as a list of sums, so that one pass can serve as many frames as a machine word has bits.
 * Each record of `steps` is a target cell, a count, and that many source cells.
 */
export interface EncodingProgram {
  /** The code's columns come first, then scratch cells. Shortened columns are never written and stay 0. */
  cells: number;
  steps: Int32Array;
}

export function encodingProgram({
  graph,
  elimination,
}: Omit<SystematicForm, 'information'>): EncodingProgram {
  const { sparse, dense, leftoverRows } = elimination;
  const steps: number[] = [];
  const assign = (target: number, sources: ArrayLike<number>): void => {
    steps.push(target, sources.length);
    for (let index = 0; index < sources.length; index++) steps.push(sources[index]);
  };
  const solveSparse = (): void => {
    for (const { row, column } of sparse) {
      assign(
        column,
        listAt(graph.variablesOfCheck, row).filter((other) => other !== column),
      );
    }
  };
  if (dense.length > 0) {
    const scratch = range(graph.variables, graph.variables + leftoverRows.length);
    for (const { column } of dense) assign(column, []);
    solveSparse();
    leftoverRows.forEach((row, index) => assign(scratch[index], listAt(graph.variablesOfCheck, row)));
    for (const { column, leftovers } of dense) {
      assign(
        column,
        scratch.filter((_, index) => hasBit(leftovers, index)),
      );
    }
  }
  solveSparse();
  return { cells: graph.variables + leftoverRows.length, steps: Int32Array.from(steps) };
}

/** Fills in the parity cells. Each bit of a cell belongs to a word of its own. */
export function runProgram({ steps }: EncodingProgram, cells: Uint8Array | Int32Array): void {
  for (let at = 0; at < steps.length; at += 2 + steps[at + 1]) {
    let parity = 0;
    for (let source = 0; source < steps[at + 1]; source++) parity ^= cells[steps[at + 2 + source]];
    cells[steps[at]] = parity;
  }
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
