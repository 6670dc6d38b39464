/** Base and shift matrices, for results and for the report. */
import type { Code } from '../../coding/structure/code.js';
import type { CirculantFacts } from '../../coding/structure/embedding.js';
import { shiftRows } from '../../formats/qc.js';
import type { MatrixPicture } from '../../report/blocks.js';
import type { Shown } from './define.js';
import { numberedFile } from './presentation.js';

export const MOST_BLOCKS = 10_000;

export const shiftsField =
  '`shifts`: the rows as in a qc file, if there are circulants and at most 10,000 blocks.';

export const permutedField = '`isPermuted` if the circulants show only after a permutation';

export function circulantText({ circulantSize, isPermuted }: CirculantFacts): string {
  return `${circulantSize}${isPermuted ? ' after a permutation' : ''}`;
}

export function shiftsOf(code: Code): string[] | undefined {
  const isShown = code.circulantSize > 1 && code.blockColumns * code.blockRows.length <= MOST_BLOCKS;
  return isShown ? shiftRows(code) : undefined;
}

const captions = { shifts: 'Shifts', offsets: 'Offsets', coefficients: 'Exponents of the coefficients' };

/** @param field Rows of text, with -1 for an empty block. */
export function rowPictures<Field extends keyof typeof captions>(
  instances: { label: string; result: Partial<Record<Field, string[]>> }[],
  field: Field,
): MatrixPicture[] {
  return instances.flatMap(({ label, result }, index): MatrixPicture[] => {
    const rows = result[field]?.map((row) =>
      row
        .trim()
        .split(/ +/)
        .map((entry) => (entry === '-1' ? '' : entry)),
    );
    const caption = `${label && `${label}: `}${captions[field]}`;
    return rows ? [{ type: 'matrix', file: numberedFile(field, index), caption, rows }] : [];
  });
}

export function shiftPictures(instances: Shown<{ shifts?: string[] }>[]): MatrixPicture[] {
  return rowPictures(instances, 'shifts');
}

export function basePictures(
  instances: Shown<{ matrix: number[][]; punctured?: number[]; shortened?: number[] }>[],
): MatrixPicture[] {
  return instances.flatMap(
    ({ label, result: { matrix, punctured = [], shortened = [] } }, index): MatrixPicture[] => {
      const roles = Object.entries({ 'punctured (orange)': punctured, 'shortened (grey)': shortened })
        .filter(([, columns]) => columns.length > 0)
        .map(([role, columns]) => `; ${role}: column ${columns.join(', ')}`);
      if (matrix.length * matrix[0].length > MOST_BLOCKS) return [];
      const rows = matrix.map((row) => row.map((edges) => String(edges || '')));
      const caption = `${label && `${label}: `}Edges${roles.join('')}`;
      return [{ type: 'matrix', file: numberedFile('matrix', index), caption, rows, punctured, shortened }];
    },
  );
}
