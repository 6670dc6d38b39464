/**
 * From a degree distribution to whole columns. An edge share lambda_d stands for a share of the columns in
 * proportion to lambda_d / d. Counts are rounded down, and the columns that are left go to the largest remainders.
 */
import { InputError } from '../../support/errors.js';
import { range, sum } from '../../support/lists.js';

/**
 * The degree of each column, highest first.
 *
 * @param amounts By degree: how many columns, or with `columns` their share, in any unit.
 * @param perspective Whether the shares are of the columns or, as in lambda(x), of the edges.
 */
export function degreeSequence(
  amounts: Readonly<Record<number, number>>,
  columns?: number,
  perspective: 'node' | 'edge' = 'node',
): number[] {
  const degrees = Object.keys(amounts).map(Number);
  const shares = degrees.map((degree) => amounts[degree] / (perspective === 'edge' ? degree : 1));
  if (columns === undefined && (perspective === 'edge' || !shares.every(Number.isInteger)))
    throw new InputError('the degrees are given as shares, so the number of columns is needed', 'degrees');
  if (!(sum(shares) > 0)) throw new InputError('no degree has any column', 'degrees');
  const total = columns ?? sum(shares);
  const exact = shares.map((share) => (share * total) / sum(shares));
  const counts = exact.map((count) => Math.floor(count + 1e-9));
  const byRemainder = [...degrees.keys()].sort((a, b) => exact[b] - counts[b] - (exact[a] - counts[a]));
  for (const index of byRemainder.slice(0, total - sum(counts))) counts[index]++;
  return degrees.flatMap((degree, index) => range(0, counts[index]).map(() => degree)).reverse();
}
