import { InputError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { informationSpans } from '../algebra/encoder.js';
import { type Circulant, type Code, codeFromRows, createCode, positionStarts } from '../structure/code.js';
import { validEmbedding } from '../structure/embedding.js';
import type { Coupling } from '../structure/protograph.js';
import { coversWholeBlocks, positionsOf, type Span, spanFlags, spansOf } from '../structure/spans.js';
import { listAt, type TannerGraph, tannerGraph } from '../structure/tanner.js';
import { checksAt, codeOfNodes, type GeneralizedCode, hasNodes } from './nodes.js';

export interface DecoderGraph {
  /** Has no shortened bits, and its information bits are set. */
  code: Code;
  /** For each column of `code`, the column of the original matrix. */
  originalColumns: number[];
}

/**
 * The part of a code that a decoder works on. Shortened bits are known, so their columns go. A punctured
 * parity bit of degree 1 leaves its check nothing to say, so both go. The circulants are kept if only whole
 * blocks are removed, and else noted as an embedding. A generalized code keeps its nodes, and with them all punctured bits.
 */
export function decoderGraph(code: Code): DecoderGraph {
  const information = informationSpans(code);
  const graph = tannerGraph(code);
  const { goneColumns, goneRows } = findSilentParts(code, graph, information);
  const [keptColumns, keptRows] = [goneColumns, goneRows].map(spansOfZeros);
  const originalColumns = positionsOf(keptColumns);
  const newColumn = new Int32Array(graph.variables).fill(-1);
  originalColumns.forEach((column, index) => (newColumn[column] = index));
  const renumber = (columns: readonly number[]): number[] =>
    columns.map((column) => newColumn[column]).filter((column) => column >= 0);
  const renumberSpans = (spans: Span[]): Span[] => spansOf(renumber(positionsOf(spans)));

  const rows = positionsOf(keptRows);
  const keptOnes = (): Code => ({
    ...codeFromRows(
      originalColumns.length,
      rows.map((row) => renumber([...listAt(graph.variablesOfCheck, row)])),
    ),
    ...layersAfterRemoving(code, rows, originalColumns),
  });
  const keepsBlocks =
    code.circulantSize > 1 && coversWholeBlocks([...keptColumns, ...keptRows], code.circulantSize);
  const matrix = hasNodes(code)
    ? keptNodes(code, newColumn, originalColumns.length)
    : keepsBlocks
      ? keptBlocks(code, newColumn, goneRows, originalColumns.length)
      : keptOnes();
  return {
    code: {
      ...matrix,
      punctured: renumberSpans(code.punctured),
      repeated: code.repeated.flatMap((span) => renumberSpans([span])),
      information: renumberSpans(information),
      coupling: code.coupling && keptPositions(code, goneRows, goneColumns),
    },
    originalColumns,
  };
}

export const decoderGraphJob = plainJob('decoder-graph', decoderGraph, import.meta.url);

/** What a plain matrix of these rows and columns must note, so that it is decoded in the code's layers, and as fast. */
export function layersAfterRemoving(
  code: Code,
  rows: number[],
  columns: number[],
): Pick<Code, 'embedding' | 'originalRows'> {
  const { circulantSize: size, originalRows } = code;
  const blockOf = (row: number): number => originalRows?.[Math.floor(row / size)] ?? Math.floor(row / size);
  if (size > 1) {
    const rowPlaces = rows.map((row) => blockOf(row) * size + (row % size));
    return { embedding: { circulantSize: size, rowPlaces, columnPlaces: columns, setsLayerOrder: true } };
  }
  const embedding = validEmbedding(code);
  return {
    ...rowNumbers(rows.map(blockOf)),
    embedding: embedding && {
      ...embedding,
      rowPlaces: rows.map((row) => embedding.rowPlaces[row]),
      columnPlaces: columns.map((column) => embedding.columnPlaces[column]),
    },
  };
}

function rowNumbers(originalRows: number[]): Pick<Code, 'originalRows'> {
  return originalRows.every((original, row) => original === row) ? {} : { originalRows };
}

function findSilentParts(
  code: Code,
  { variables, checks, variablesOfCheck, checksOfVariable }: TannerGraph,
  information: Span[],
): { goneColumns: Uint8Array; goneRows: Uint8Array } {
  const goneColumns = spanFlags(code.shortened, variables);
  const goneRows = new Uint8Array(checks).fill(1);
  const { starts, items } = variablesOfCheck;
  for (let row = 0; row < checks; row++) {
    for (let edge = starts[row]; edge < starts[row + 1]; edge++) goneRows[row] &= goneColumns[items[edge]];
  }
  const isPunctured = spanFlags(code.punctured, variables);
  const isInformation = spanFlags(information, variables);
  const pending = hasNodes(code) ? [] : positionsOf(code.punctured);
  for (let column = pending.pop(); column !== undefined; column = pending.pop()) {
    if (goneColumns[column] || !isPunctured[column] || isInformation[column]) continue;
    const live = listAt(checksOfVariable, column).filter((row) => !goneRows[row]);
    if (live.length !== 1) continue;
    goneColumns[column] = goneRows[live[0]] = 1;
    for (const other of listAt(variablesOfCheck, live[0])) pending.push(other);
  }
  return { goneColumns, goneRows };
}

function spansOfZeros(flags: Uint8Array): Span[] {
  const spans: Span[] = [];
  for (let start = flags.indexOf(0); start >= 0;) {
    const next = flags.indexOf(1, start);
    const end = next < 0 ? flags.length : next;
    spans.push([start, end]);
    start = flags.indexOf(0, end);
  }
  return spans;
}

function keptPositions(code: Code, goneRows: Uint8Array, goneColumns: Uint8Array): Coupling {
  const { rows, columns } = positionStarts(code);
  const kept = (starts: number[], isGone: Uint8Array): number[] =>
    starts
      .slice(1)
      .map(
        (end, position) =>
          isGone
            .subarray(starts[position] * code.circulantSize, end * code.circulantSize)
            .filter((flag) => !flag).length,
      );
  return { rows: kept(rows, goneRows), columns: kept(columns, goneColumns) };
}

function keptNodes(
  { nodes, circulantSize: size, shortened }: GeneralizedCode,
  newColumn: Int32Array,
  columns: number,
): Code {
  if (!coversWholeBlocks(shortened, size))
    throw new InputError('MAP nodes allow only whole blocks to be shortened');
  const kept = nodes.flatMap(({ checks, edges }) => {
    const positions = [...edges.keys()].filter((position) => newColumn[edges[position][0] * size] >= 0);
    const renumbered = positions.map((position): Circulant => [
      newColumn[edges[position][0] * size] / size,
      edges[position][1],
    ]);
    return positions.length > 0 ? [{ checks: checksAt(checks, positions), edges: renumbered }] : [];
  });
  return codeOfNodes(size, columns / size, kept);
}

function keptBlocks(code: Code, newColumn: Int32Array, goneRows: Uint8Array, columns: number): Code {
  const size = code.circulantSize;
  const kept = [...code.blockRows.keys()].filter((block) => !goneRows[block * size]);
  const blockRows = kept.map((block) =>
    code.blockRows[block]
      .filter(([column]) => newColumn[column * size] >= 0)
      .map(([column, shift]): Circulant => [newColumn[column * size] / size, shift]),
  );
  return { ...createCode(size, columns / size, blockRows), ...rowNumbers(kept) };
}
