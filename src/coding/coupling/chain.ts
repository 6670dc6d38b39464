/**
 * Lays the copies of a spread base side by side, position by position. Checks without an edge are left out.
 *
 * An edge with offset o joins its column at position t to its row at position t + o. A terminated chain of length L
 * and memory m has L + m positions of rows, and so loses some rate. A tail-biting one takes t + o modulo L.
 */
import { InputError } from '../../support/errors.js';
import { largest, range } from '../../support/lists.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { checkCodeSize, type Circulant, type Code, columnCount, createCode } from '../structure/code.js';
import { type Coupling, createProtograph, type Protograph } from '../structure/protograph.js';
import { positionsOf, type Span, spansOf } from '../structure/spans.js';
import type { BaseGraph, Chain } from './spreading.js';

function chained(
  graph: BaseGraph,
  offsets: number[],
  { length, tailBiting }: Chain,
): { rows: Circulant[][]; coupling?: Coupling } {
  const memory = largest(offsets);
  if (tailBiting && length <= memory)
    throw new InputError(
      `found ${length}; a tail-biting chain must be longer than its memory, ${memory}`,
      'length',
    );
  checkCodeSize(length * graph.columns * graph.size, length * graph.edges.length * graph.size, 'length');
  const positions = range(0, tailBiting ? length : length + memory).map(() =>
    range(0, graph.rows).map((): Circulant[] => []),
  );
  for (const copy of range(0, length))
    graph.edges.forEach(({ row, column, shift }, edge) =>
      positions[(copy + offsets[edge]) % positions.length][row].push([copy * graph.columns + column, shift]),
    );
  const used = positions.map((rows) => rows.filter((row) => row.length > 0));
  const coupling = {
    rows: used.map((rows) => rows.length),
    columns: range(0, length).map(() => graph.columns),
  };
  return { rows: used.flat(), coupling: tailBiting ? undefined : coupling };
}

export function chainProtograph(
  base: Protograph,
  graph: BaseGraph,
  offsets: number[],
  chain: Chain,
): Protograph {
  const { rows, coupling } = chained(graph, offsets, chain);
  const columns = chain.length * graph.columns;
  requireAtMost(
    rows.length * columns,
    sizeLimits.protographEntries,
    'entries in the coupled protograph',
    'length',
  );
  if (rows.length >= columns)
    throw new InputError(
      `${rows.length} checks on ${columns} columns leave no information; make it longer`,
      'length',
    );
  const matrix = rows.map((row) => {
    const entries = new Array<number>(columns).fill(0);
    for (const [column] of row) entries[column]++;
    return entries;
  });
  const [punctured, shortened] = [base.punctured, base.shortened].map((role) =>
    range(0, chain.length).flatMap((copy) => role.map((column) => copy * graph.columns + column)),
  );
  return { ...createProtograph(matrix, { punctured, shortened }), coupling };
}

/** @param roles Those of one copy, in the bits of `graph`. */
export function chainCode(
  roles: Pick<Code, 'punctured' | 'shortened' | 'repeated'>,
  graph: BaseGraph,
  offsets: number[],
  chain: Chain,
): Code {
  const { rows, coupling } = chained(graph, offsets, chain);
  const code = createCode(graph.size, chain.length * graph.columns, rows);
  const bits = columnCount(code) / chain.length;
  const inEachCopy = (spans: Span[]): Span[] =>
    range(0, chain.length).flatMap((copy) =>
      spans.map(([start, end]): Span => [copy * bits + start, copy * bits + end]),
    );
  const [punctured, shortened] = [roles.punctured, roles.shortened].map((spans) =>
    spansOf(positionsOf(inEachCopy(spans))),
  );
  return { ...code, punctured, shortened, repeated: inEachCopy(roles.repeated), coupling };
}

/** How many connected parts the chain's graph of blocks falls into, by union-find with path halving. */
export function chainParts(rows: readonly (readonly number[])[], columns: number): number {
  const parents = range(0, columns);
  const rootOf = (column: number): number => {
    while (parents[column] !== column) {
      parents[column] = parents[parents[column]];
      column = parents[column];
    }
    return column;
  };
  for (const row of rows) for (const column of row) parents[rootOf(column)] = rootOf(row[0]);
  return parents.filter((parent, column) => parent === column).length;
}
