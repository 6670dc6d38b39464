/** The coefficients of a nonbinary lift, for specs, results and the report. */
import { Field } from '../../coding/algebra/field.js';
import type { Coefficients } from '../../coding/lifting/coefficients.js';
import type { RowImage } from '../../coding/lifting/row-images.js';
import type { Block } from '../../report/blocks.js';
import { range } from '../../support/lists.js';
import type { Shown } from './define.js';
import { MOST_BLOCKS, rowPictures } from './pictures.js';
import { tableOf } from './presentation.js';

export const coefficientsOption = {
  type: ['string', 'array'],
  pattern: '^(binary-image|random)$',
  items: { type: 'array', items: { type: 'integer', minimum: 0 } },
  description:
    'For GF(q): binary-image, the default, searches the sets whose binary image is best; random draws any; a list gives sets of exponents, at least one for each row degree.',
} as const;

export const coefficientFields =
  '`coefficients`, the exponents laid out as shifts are, and `rowImages`: the `exponents` of each set that is used, with the `distance` and `multiplicity` of its binary image.';

interface Facts {
  q: number;
  rowImages: RowImage[];
  coefficients?: string[];
}

export function coefficientFacts({ code: { q, pattern, coefficients }, rowImages }: Coefficients): Facts {
  if (pattern.blockColumns * pattern.blockRows.length > MOST_BLOCKS) return { q, rowImages };
  const field = new Field(q);
  const rows = pattern.blockRows.map((row, index) => {
    const blocks = range(0, pattern.blockColumns).map((): number[] => []);
    row.forEach(([column], at) => blocks[column].push(field.log(coefficients[index][at])));
    return blocks.map((exponents) => (exponents.join('&') || '-1').padStart(3)).join(' ');
  });
  return { q, rowImages, coefficients: rows };
}

export function coefficientBlocks(instances: Shown<Partial<Facts>>[]): Block[] {
  const images = instances.flatMap(({ label, result }) =>
    (result.rowImages ?? []).map((image) => ({ label, ...image })),
  );
  if (images.length === 0) return [];
  const table = tableOf(images, {
    instance: ({ label }) => label,
    'exponents of a row': ({ exponents }) => exponents.join(', '),
    'distance of its image': ({ distance }) => distance,
    'words at that distance': ({ multiplicity }) => multiplicity,
  });
  return [...rowPictures(instances, 'coefficients'), table];
}
