/**
 * Finds the columns whose error rate cannot go to zero, at any noise level and after any number of iterations.
 *
 * A column of degree 1 only ever sends its channel value, so its message is bounded. A check's message is bounded
 * if one of its other inputs is, and a column's if all of its other inputs are. A column that gets only bounded
 * messages keeps an error rate above zero. In a staircase the last column bounds every message in turn. The rows of
 * a raptor-like extension bound only their own messages, and the core still makes every column certain.
 *
 * The result is exact. It costs edges x sweeps, and a staircase takes one sweep for each row.
 */
import { syndromesOf } from '../codes/component.js';
import { type ConstraintNode, hasNodes } from '../codes/nodes.js';
import type { Protograph } from '../structure/protograph.js';

interface Edge {
  column: number;
  /** The column of the node's parity-check matrix at this edge, as bits. */
  syndrome: number;
  isBoundedToColumn: boolean;
}

function edgesOfRow(row: number[]): Edge[] {
  const edges: Edge[] = [];
  row.forEach((count, column) => {
    for (let left = count; left > 0; left--) edges.push({ column, syndrome: 1, isBoundedToColumn: false });
  });
  return edges;
}

function edgesOfNode({ checks, columns }: ConstraintNode): Edge[] {
  const syndromes = syndromesOf(checks);
  return columns.map((column, position) => ({
    column,
    syndrome: syndromes[position],
    isBoundedToColumn: false,
  }));
}

/** The edges of each node, without those of shortened columns. */
function edgesByNode(protograph: Protograph, hasMapNodes: boolean): Edge[][] {
  const nodes =
    hasMapNodes && hasNodes(protograph)
      ? protograph.nodes.map(edgesOfNode)
      : protograph.matrix.map(edgesOfRow);
  return nodes.map((edges) => edges.filter(({ column }) => !protograph.shortened.includes(column)));
}

/**
 * Whether a word of the node's code has a 1 at this edge, and its other ones only at uncertain edges. For a single
 * parity check that takes just one other uncertain edge.
 */
function isLeftOpen(edge: Edge, uncertain: Edge[]): boolean {
  // Such a word exists if the edge's syndrome lies in the span of the others'. The lesser of x and x ^ element is
  // the one without the element's leading bit.
  const basis: number[] = [];
  const reduced = (syndrome: number): number =>
    basis.reduce((rest, element) => Math.min(rest, rest ^ element), syndrome);
  for (const other of uncertain) {
    if (reduced(edge.syndrome) === 0) return true;
    const rest = other === edge ? 0 : reduced(other.syndrome);
    if (rest !== 0) basis.push(rest);
  }
  return reduced(edge.syndrome) === 0;
}

/** @param components How the components of a generalized protograph are decoded. Default: as their parity rows. */
export function boundedColumns(protograph: Protograph, components?: 'rows' | 'map'): number[] {
  const nodes = edgesByNode(protograph, components === 'map');
  // By column: how many of the messages to it may still grow without bound.
  const unbounded = protograph.matrix[0].map(() => 0);
  for (const edges of nodes) {
    for (const { column } of edges) unbounded[column]++;
  }
  const isBoundedToNode = ({ column, isBoundedToColumn }: Edge): boolean =>
    unbounded[column] === (isBoundedToColumn ? 0 : 1);
  let hasChanged = true;
  while (hasChanged) {
    hasChanged = false;
    for (const edges of nodes) {
      const uncertain = edges.filter(isBoundedToNode);
      for (const edge of edges) {
        if (edge.isBoundedToColumn || !isLeftOpen(edge, uncertain)) continue;
        edge.isBoundedToColumn = true;
        unbounded[edge.column]--;
        hasChanged = true;
      }
    }
  }
  return [...unbounded.keys()].filter(
    (column) => unbounded[column] === 0 && !protograph.shortened.includes(column),
  );
}

/** Whether the error rate of every column can go to zero. It says nothing of punctured columns that are never recovered. */
export function hasTrueThreshold(protograph: Protograph, components?: 'rows' | 'map'): boolean {
  return boundedColumns(protograph, components).length === 0;
}
