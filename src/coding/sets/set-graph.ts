/** The graph in which sets are searched: the Tanner graph that the decoder sees, with what the bounds need. */
import { plainJob } from '../../support/job.js';
import { range } from '../../support/lists.js';
import { decoderGraph, type DecoderGraph, layersAfterRemoving } from '../codes/decoder-graph.js';
import { type RootedGraph, rootedGraph } from '../graph/rooted.js';
import { type Code, columnCount, expandRows, codeFromRows, rowCount } from '../structure/code.js';
import { coversWholeBlocks, positionsOf, spanFlags } from '../structure/spans.js';
import { lengthAt, listAt } from '../structure/tanner.js';

/** The same graph with circulants of size 1, so that a search relies on no rotation. */
export function withoutCirculants({ code, originalColumns }: DecoderGraph): DecoderGraph {
  const { punctured, repeated, information, coupling } = code;
  const matrix = codeFromRows(columnCount(code), expandRows(code));
  const layers = layersAfterRemoving(code, range(0, rowCount(code)), range(0, columnCount(code)));
  return { code: { ...matrix, ...layers, punctured, repeated, information, coupling }, originalColumns };
}

/** The decoder's graph. Its circulants are kept only if rotating them also keeps how often each bit is sent. */
function auditedGraph(code: Code): DecoderGraph {
  const graph = decoderGraph(code);
  const { punctured, repeated, circulantSize } = graph.code;
  return coversWholeBlocks([...punctured, ...repeated], circulantSize) ? graph : withoutCirculants(graph);
}

export const auditedGraphJob = plainJob('audited-graph', auditedGraph, import.meta.url);

export interface SetGraph extends RootedGraph {
  degrees: Int32Array;
  /** How often each variable is sent. */
  copies: Int32Array;
  /** The most checks that two variables share: 1 unless there are 4-cycles. */
  overlap: number;
}

export function setGraph(code: Code): SetGraph {
  const graph = rootedGraph(code);
  const isPunctured = spanFlags(code.punctured, graph.variables);
  const copies = Int32Array.from(isPunctured, (flag) => 1 - flag);
  for (const variable of positionsOf(code.repeated)) copies[variable]++;
  const degrees = copies.map((_, variable) => lengthAt(graph.checksOfVariable, variable));
  return { ...graph, degrees, copies, overlap: largestOverlap(graph) };
}

/** Every pair of variables is a rotation of one that holds a root, so the roots suffice. */
function largestOverlap(graph: RootedGraph): number {
  let overlap = 1;
  for (const root of graph.roots) {
    const shared = new Map<number, number>();
    for (const check of listAt(graph.checksOfVariable, root)) {
      for (const other of listAt(graph.variablesOfCheck, check))
        shared.set(other, (shared.get(other) ?? 0) + 1);
    }
    shared.delete(root);
    for (const count of shared.values()) overlap = Math.max(overlap, count);
  }
  return overlap;
}
