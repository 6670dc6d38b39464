/** What the steps for generalized protographs share. */
import type { ComponentCode } from '../../coding/codes/component.js';
import { hasNodes } from '../../coding/codes/nodes.js';
import {
  designRate,
  type Protograph,
  protographMembers,
  rateLabel,
} from '../../coding/structure/protograph.js';
import type { Block } from '../../report/blocks.js';
import type { Shown } from './define.js';
import { matrixFromText } from './matrix-text.js';
import { basePictures } from './pictures.js';
import { tableOf } from './presentation.js';

export const integerRows = {
  type: 'array',
  items: { type: 'array', items: { type: 'integer', minimum: 0 } },
} as const;

export const componentCodeOption = {
  ...integerRows,
  type: ['string', 'array'],
  description:
    'A name with n and k, as in hamming-15-11, extended-hamming-8-4, single-parity-6-5 or repetition-3-1; or a parity-check matrix, as text or as a list of lists.',
} as const;

export const positionColumns = {
  type: 'array',
  items: { type: 'integer', minimum: 0, maximum: 1_000_000 },
  description:
    'The column at each position of the code. Their order matters, and one may stand several times.',
} as const;

export const componentText = { rows: 'components as parity rows', map: 'MAP nodes' };

/** A text is a name unless it has a row of numbers. */
export function readComponentCode(code: string | number[][], option: string): ComponentCode {
  return typeof code === 'string' && !/^\s*[a-z][\w-]*\s*$/i.test(code) ? matrixFromText(code, option) : code;
}

export interface ProtographFacts {
  rows: number;
  columns: number;
  rates: string[];
  punctured: number[];
  shortened: number[];
  matrix: number[][];
  nodes?: { checks: string[]; columns: number[] }[];
}

export const protographFields =
  '`rows`, `columns`, `matrix`, `punctured`, `shortened`, and `rates` as fractions of columns, highest first. ' +
  'With components, `matrix` holds the parity rows, and `nodes` the `checks` and `columns` of each node.';

export function protographFacts(protograph: Protograph): ProtographFacts {
  const { matrix, punctured, shortened } = protograph;
  const rates = protographMembers(protograph).map((member) => rateLabel(designRate(member)));
  const nodes = hasNodes(protograph)
    ? protograph.nodes.map(({ checks, columns }) => ({ checks: checks.map((row) => row.join('')), columns }))
    : undefined;
  return { rows: matrix.length, columns: matrix[0].length, rates, punctured, shortened, matrix, nodes };
}

export function protographSummary({ rows, columns, rates, nodes }: ProtographFacts): string {
  const range = `${rates[0]}${rates.length > 1 ? ` to ${rates.at(-1)}` : ''}`;
  return `${rows} x ${columns}${nodes ? ` in ${nodes.length} node${nodes.length > 1 ? 's' : ''}` : ''}, rate ${range}`;
}

export function protographBlocks(instances: Shown<ProtographFacts>[]): Block[] {
  const tables = instances
    .filter(({ result }) => result.nodes)
    .map(({ label, result: { nodes = [] } }) =>
      tableOf(
        [...nodes.entries()],
        {
          node: ([index]) => index,
          code: ([, { checks, columns }]) => `(${columns.length}, ${columns.length - checks.length})`,
          columns: ([, { columns }]) => columns.join(' '),
          'parity rows': ([, { checks }]) => checks.join(' '),
        },
        label,
      ),
    );
  return [...basePictures(instances), ...tables];
}
