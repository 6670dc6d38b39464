/**
 * Doping: puts a block code in the place of single parity checks, to lower the rate of a seed protograph. After
 * Bao, Jiang and Liu, "Optimized Construction of Protograph G-LDPC Codes by Modified EXIT Chart and MACE for
 * New-Generation Wireless Communications" (2018). Nothing is searched: the user names the rows and the code.
 */
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { componentChecks, type ComponentCode } from '../codes/component.js';
import { componentNode, type GeneralizedProtograph, nodesOf, protographOfNodes } from '../codes/nodes.js';
import type { Protograph } from '../structure/protograph.js';

export interface DopingOptions {
  /** The nodes that go. In an ordinary protograph these are rows. */
  rows: readonly number[];
  code: ComponentCode;
  /**
   * The column at each position of the code; those past the protograph's last are new. Default: the edges of the
   * nodes that go, in their order, and then new columns.
   */
  columns?: readonly number[];
  /** Further columns that are not sent. */
  puncture?: readonly number[];
}

export function dopeProtograph(seed: Protograph, options: DopingOptions): GeneralizedProtograph {
  const { rows, code, puncture = [] } = options;
  const nodes = nodesOf(seed);
  const stray = rows.find((row) => !(row in nodes));
  if (stray !== undefined)
    throw new InputError(`there is no row ${stray}; rows count from 0 to ${nodes.length - 1}`, 'rows');
  const freed = rows.flatMap((row) => nodes[row].columns);
  const [length, width] = [componentChecks(code)[0].length, seed.matrix[0].length];
  if (!options.columns && freed.length > length)
    throw new InputError(
      `these rows have ${freed.length} edges, and the code only ${length} positions; give columns`,
      'rows',
    );
  const columns = options.columns ?? [...freed, ...range(width, width + length - freed.length)];
  const doped = [...nodes.filter((_, row) => !rows.includes(row)), componentNode({ code, columns })];
  const lost = freed.find((column) => doped.every((node) => !node.columns.includes(column)));
  if (lost !== undefined) throw new InputError(`column ${lost} would be left without an edge`, 'columns');
  try {
    return protographOfNodes(doped, {
      punctured: [...seed.punctured, ...puncture],
      shortened: seed.shortened,
    });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.message, error.option === 'matrix' ? 'columns' : 'puncture');
  }
}
