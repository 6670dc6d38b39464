import { modulo } from '../../support/numbers.js';
import type { Circulant, Code } from '../structure/code.js';
import { codeOfNodes, type ConstraintNode, type GeneralizedCode } from './nodes.js';

/**
 * Hands the circulants of a lifted node graph to the positions of the nodes. The first lift is by circulants too,
 * so parallel edges are told apart by their offset in it, which makes each position one permutation.
 */
export function withNodes(graph: Code, nodes: readonly ConstraintNode[]): GeneralizedCode {
  const prelift = graph.blockRows.length / nodes.length;
  const lifted = graph.blockRows.map((row, index) => {
    const { checks, columns } = nodes[Math.floor(index / prelift)];
    const offsetOf = ([block]: Circulant): number => modulo(block - index, prelift);
    const unused = row.toSorted((left, right) => offsetOf(left) - offsetOf(right));
    const edges = columns.flatMap((column) =>
      unused.splice(
        unused.findIndex(([block]) => Math.floor(block / prelift) === column),
        1,
      ),
    );
    return { checks, edges };
  });
  return codeOfNodes(graph.circulantSize, graph.blockColumns, lifted);
}
