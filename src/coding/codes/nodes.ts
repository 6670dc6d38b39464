/**
 * Protographs and codes whose constraints are block codes. Each is also the ordinary protograph or code of its
 * parity rows, so rate, rank, encoding and export need no word of nodes.
 */
import { InputError } from '../../support/errors.js';
import { largest, range, sum } from '../../support/lists.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { type Circulant, type Code, createCode, protographOf } from '../structure/code.js';
import { createProtograph, type Protograph, type ProtographOptions } from '../structure/protograph.js';
import { type Checks, componentChecks, type ComponentCode, onesOf, singleCheck } from './component.js';

export interface ConstraintNode {
  checks: Checks;
  /** The column at each position of the code. A column may stand several times. */
  columns: number[];
}

/** `matrix` holds the parity rows of the nodes, in their order. */
export interface GeneralizedProtograph extends Protograph {
  nodes: ConstraintNode[];
}

/** As many nodes as the circulant size. All parity rows of a node share its edges. */
export interface LiftedNode {
  checks: Checks;
  edges: Circulant[];
}

/** `blockRows` holds the parity rows of the nodes, in their order. */
export interface GeneralizedCode extends Code {
  nodes: LiftedNode[];
}

export interface Component {
  code: ComponentCode;
  columns: readonly number[];
}

type Roles = Omit<ProtographOptions, 'extensionRows'>;

/** Also refuses a value whose rows were changed by a function that knows nothing of nodes. */
export function hasNodes(value: Protograph): value is GeneralizedProtograph;
export function hasNodes(value: Code): value is GeneralizedCode;
export function hasNodes(value: Protograph | Code): boolean {
  const { nodes } = value as { nodes?: { checks: Checks }[] };
  const rows = 'matrix' in value ? value.matrix : value.blockRows;
  if (nodes && sum(nodes.map(({ checks }) => checks.length)) !== rows.length)
    throw new InputError('the rows are no longer those of the nodes');
  return nodes !== undefined;
}

/** The ordinary protograph or code of the parity rows. */
export function withoutNodes<Value extends Protograph | Code>(value: Value): Omit<Value, 'nodes'> {
  const plain: Value & { nodes?: unknown } = { ...value };
  delete plain.nodes;
  return plain;
}

function edgeCounts(columns: readonly number[], width: number): number[] {
  const counts = new Array<number>(width).fill(0);
  for (const column of columns) counts[column]++;
  return counts;
}

function singleCheckOf(row: readonly number[]): ConstraintNode {
  const columns = row.flatMap((edges, column) => new Array<number>(edges).fill(column));
  return { checks: singleCheck(columns.length), columns };
}

/** Each row of an ordinary protograph is a single parity check. */
export function nodesOf(protograph: Protograph): ConstraintNode[] {
  return hasNodes(protograph) ? protograph.nodes : protograph.matrix.map(singleCheckOf);
}

export function componentNode({ code, columns }: Component, option: string = ''): ConstraintNode {
  const checks = componentChecks(code, `${option}code`);
  if (columns.length !== checks[0].length)
    throw new InputError(
      `found ${columns.length} columns for a code of length ${checks[0].length}`,
      `${option}columns`,
    );
  return { checks, columns: [...columns] };
}

function parityMatrix(nodes: ConstraintNode[], width: number): number[][] {
  return nodes.flatMap(({ checks, columns }) =>
    checks.map((row) =>
      edgeCounts(
        onesOf(row).map((position) => columns[position]),
        width,
      ),
    ),
  );
}

export function protographOfNodes(nodes: ConstraintNode[], roles: Roles = {}): GeneralizedProtograph {
  const width = 1 + largest(nodes.flatMap(({ columns }) => columns));
  const rows = sum(nodes.map(({ checks }) => checks.length));
  requireAtMost(rows * width, sizeLimits.protographEntries, 'entries in the matrix', 'components');
  const { punctured, shortened } = roles;
  return { ...createProtograph(parityMatrix(nodes, width), { punctured, shortened }), nodes };
}

/** @param options `matrix` holds the single parity checks. The components may use further columns. */
export function createGeneralizedProtograph(
  components: readonly Component[],
  { matrix = [], ...roles }: Roles & { matrix?: readonly number[][] } = {},
): GeneralizedProtograph {
  const uneven = matrix.findIndex((row) => row.length !== matrix[0].length);
  if (uneven >= 0)
    throw new InputError(
      `row ${uneven} has ${matrix[uneven].length} entries, but row 0 has ${matrix[0].length}`,
      'matrix',
    );
  requireAtMost(largest(matrix.flat()), sizeLimits.parallelEdges, 'parallel edges', 'matrix');
  const nodes = components.map((component, index) => componentNode(component, `components.${index}.`));
  const protograph = protographOfNodes([...matrix.map(singleCheckOf), ...nodes], roles);
  const width = protograph.matrix[0].length;
  if (matrix[0]?.length > width) throw new InputError(`column ${width} has no edge`, 'matrix');
  return protograph;
}

/** The graph that is lifted: one row for each node. */
export function nodeProtograph({ nodes, matrix, punctured, shortened }: GeneralizedProtograph): Protograph {
  const width = matrix[0].length;
  return {
    matrix: nodes.map(({ columns }) => edgeCounts(columns, width)),
    punctured,
    shortened,
    members: [{ rows: nodes.length, columns: width }],
  };
}

/** The Tanner graph of the nodes, whose cycles are those that a MAP decoder meets. */
export function nodeGraph({ circulantSize, blockColumns, nodes }: GeneralizedCode): Code {
  return createCode(
    circulantSize,
    blockColumns,
    nodes.map(({ edges }) => edges),
  );
}

export function codeOfNodes(size: number, blockColumns: number, nodes: LiftedNode[]): GeneralizedCode {
  const blockRows = nodes.flatMap(({ checks, edges }) =>
    checks.map((row) => onesOf(row).map((position) => edges[position])),
  );
  return { ...createCode(size, blockColumns, blockRows), nodes };
}

/** The protograph of a code, with its nodes if it has any. */
export function protographWithNodes(code: Code): Protograph {
  if (!hasNodes(code)) return protographOf(code);
  const { prelift, blockColumns } = code;
  const nodes = code.nodes
    .filter((_, index) => index % prelift === 0)
    .map(({ checks, edges }) => ({ checks, columns: edges.map(([block]) => Math.floor(block / prelift)) }));
  const generalized = { ...protographOf(code), matrix: parityMatrix(nodes, blockColumns / prelift), nodes };
  return generalized;
}

/** The checks on the positions that are left once the others are known to be 0. */
export function checksAt(checks: Checks, positions: readonly number[]): Checks {
  return checks.map((row) => positions.map((position) => row[position]));
}

export interface Ensemble {
  nodes: ConstraintNode[];
  /** By column. */
  isSent: boolean[];
  degrees: number[];
}

/** The nodes on the columns that are not shortened, which are numbered anew. */
export function ensembleOf(protograph: Protograph): Ensemble {
  const kept = range(0, protograph.matrix[0].length).filter(
    (column) => !protograph.shortened.includes(column),
  );
  const nodes = nodesOf(protograph).flatMap(({ checks, columns }) => {
    const positions = [...columns.keys()].filter((position) => kept.includes(columns[position]));
    const renumbered = positions.map((position) => kept.indexOf(columns[position]));
    return positions.length > 0 ? [{ checks: checksAt(checks, positions), columns: renumbered }] : [];
  });
  return {
    nodes,
    isSent: kept.map((column) => !protograph.punctured.includes(column)),
    degrees: edgeCounts(
      nodes.flatMap(({ columns }) => columns),
      kept.length,
    ),
  };
}
