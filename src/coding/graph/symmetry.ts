/**
 * Cycles of a matrix that is quasi-cyclic but for a permutation and one missing entry, as those of DVB are.
 *
 * The entry is missing from a column of degree 2, whose variable is then on no cycle. So the cycles are those of the
 * completed matrix that avoid this variable, and they have the same ACE there. Their number is that of all cycles less
 * that of the cycles through one variable of its block. A structure with fewer than Z variables avoids the variable in
 * some rotation, so the girth and the least ACE are those of the completed matrix. All this is exact, at 1 / Z of the
 * work.
 */
import { blockDegrees } from '../../support/block-matrix.js';
import { type Code, columnCount, edgeCount, rowCount } from '../structure/code.js';
import { completeCirculants, validEmbedding } from '../structure/embedding.js';

export interface SymmetricForm {
  code: Code;
  /** A block column of `code`. The cycles through one of its variables are not in the matrix that was given. */
  cutBlock?: number;
}

/**
 * The completed matrix where that serves, and otherwise the code as it is.
 *
 * @param variables The most variables in a structure that is to be measured.
 */
export function symmetricForm(code: Code, variables: number): SymmetricForm {
  const embedding = validEmbedding(code);
  if (!embedding || variables >= embedding.circulantSize) return { code };
  const completed = completeCirculants(code, embedding);
  if (rowCount(completed) !== rowCount(code) || columnCount(completed) !== columnCount(code)) return { code };
  const missing = edgeCount(completed) - edgeCount(code);
  if (missing === 0) return { code: completed };
  const degrees = blockDegrees(completed);
  const blockOf = (column: number): number =>
    Math.floor(embedding.columnPlaces[column] / embedding.circulantSize);
  const cut = blockDegrees(code).findIndex(
    (degree, column) => degree === 1 && degrees[blockOf(column)] === 2,
  );
  return missing === 1 && cut >= 0 ? { code: completed, cutBlock: blockOf(cut) } : { code };
}
