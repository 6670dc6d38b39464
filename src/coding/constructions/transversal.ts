/**
 * Gruner's transversal designs. Block (x, y) has one point in each group: x, y, and a x + y for each scale factor a.
 * Blocks are ordered along lines y = c x + j, which are the parallel classes, and each group's points in step with
 * them. In a prime field that makes every class a column of circulants.
 */
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { Field, isPrimePower } from '../algebra/field.js';
import { checkCodeSize } from '../structure/code.js';
import { requirePrimePower, requireWithin, requireWorking } from './conditions.js';
import type { Design } from './design.js';
import { admissibleScales, type ScaleChannel } from './scales.js';

export interface TransversalOptions {
  q: number;
  scales?: readonly number[];
  /** In place of the scales: the column weight, and the channel to choose them for. */
  weight?: number;
  selectFor?: ScaleChannel;
  /** How many parallel classes to keep. Default: all q. */
  parts?: number;
}

const MOST_LISTED = 1000;

/** Each group's point as a linear form of x and y. */
export function groupForms(q: number, scales: readonly number[]): [x: number, y: number][] {
  requireWithin('q', q, scales.length + 2, Infinity);
  if (new Set(scales).size < scales.length || scales.some((scale) => scale < 1 || scale >= q))
    throw new InputError(`they must be distinct elements from 1 to ${q - 1}`, 'scales');
  return [[1, 0], [0, 1], ...scales.map((scale): [number, number] => [scale, 1])];
}

function choicesOf({ q, scales, weight, selectFor }: TransversalOptions): number[][] | undefined {
  if (scales && weight === undefined && !selectFor) return undefined;
  if (scales || weight === undefined || !selectFor)
    throw new InputError('a transversal design needs either scales, or weight and selectFor');
  const choices = (order: number, most: number): number[][] =>
    isPrimePower(order) ? admissibleScales(new Field(order), weight, selectFor, most) : [];
  requireWorking(
    'q',
    q,
    `a prime power that has scale factors for weight ${weight} on ${selectFor}`,
    (order) => choices(order, 1).length > 0,
  );
  return choices(q, MOST_LISTED);
}

export function transversalDesign(options: TransversalOptions): {
  design: Design;
  scales: readonly number[];
  admissibleScales?: number[][];
} {
  const { q, parts = q } = options;
  requirePrimePower(q);
  requireWithin('parts', parts, 2, q);
  checkCodeSize(q * parts, q * parts * (options.weight ?? 2 + (options.scales?.length ?? 0)), 'q');
  const choices = choicesOf(options);
  const scales = options.scales ?? choices?.[0] ?? [];
  const [field, forms] = [new Field(q), groupForms(q, scales)];
  // On the line y = c x + j, the form u x + v y is (u + v c) x + v j. A group's points are numbered in units of its
  // stride u + v c, so that they advance with x. So c is the first slope that makes no stride 0.
  const strides = (slope: number): number[] => forms.map(([x, y]) => field.add(x, field.multiply(y, slope)));
  const stride = strides(field.elements.find((slope) => !strides(slope).includes(0)) ?? 1);
  const blocks = range(0, parts).flatMap((line) =>
    field.elements.map((x) =>
      forms.map(
        ([, y], group) => group * q + field.add(x, field.divide(field.multiply(y, line), stride[group])),
      ),
    ),
  );
  return { design: { points: q * forms.length, blocks }, scales, admissibleScales: choices };
}
