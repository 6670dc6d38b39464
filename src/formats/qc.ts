/** AFF3CT's format for quasi-cyclic matrices. We add `a&b` for a block with several shifts. */
import { sizeLimits } from '../coding/limits.js';
import {
  checkCodeSize,
  type Circulant,
  type Code,
  columnCount,
  createCode,
  hasParallelCirculants,
} from '../coding/structure/code.js';
import { blockSpans, coversWholeBlocks, type Span, spanFlags } from '../coding/structure/spans.js';
import { FileError } from '../support/errors.js';
import { largest } from '../support/lists.js';
import { greatestCommonDivisor } from '../support/numbers.js';
import { blockShifts } from './block-shifts.js';
import {
  informationComments,
  withChosenInformationOnly,
  withCommentedInformation,
} from './information-bits.js';
import { blockOf, LARGEST_SHIFT, type ReadSettings, seemsTransposed } from './reading.js';
import { type DataLine, dataLines, integersOf, joinLines, LineReader, linesOfNumbers } from './text.js';
import { applicable, isUnshortened, orientationWarnings, type Writer } from './writing.js';

export function readQc(text: string, { transposed, size: wanted, account }: ReadSettings): Code {
  const reader = new LineReader(linesOfNumbers(dataLines(text), account));
  const header = reader.next('block columns, block rows and circulant size', 3);
  const [first, second, size] = integersOf(header, 'a size', 1, sizeLimits.codeColumns);
  const [blockColumns, blockRows] = transposed ? [second, first] : [first, second];
  if (wanted !== undefined && wanted !== size)
    throw new FileError(
      `this qc file states the size ${size}; leave out \`size\`, or set \`format: table\` if this line holds shifts`,
      header.number,
    );
  if (blockRows > blockColumns && transposed === undefined)
    throw seemsTransposed(blockColumns * size, blockRows * size, header.number);
  checkCodeSize(blockColumns * size, 0);
  const rows: Circulant[][] = [];
  while (rows.length < blockRows) {
    const { fields, number } = reader.next(`block row ${rows.length + 1}`, blockColumns);
    rows.push(fields.flatMap((field, column) => blockOf(field, column, number, size, LARGEST_SHIFT)));
  }
  if (reader.remaining > 2)
    throw new FileError(
      `found more rows than the ${blockRows} that line ${header.number} declares; if a second matrix starts here, keep only one`,
      reader.next('more').number,
    );
  const punctured =
    reader.remaining > 0 ? readPattern(reader.next('the puncturing pattern'), blockColumns * size) : [];
  reader.requireEnd('the puncturing pattern');
  return withCommentedInformation({ ...createCode(size, blockColumns, rows), punctured }, text);
}

function readPattern(line: DataLine, columns: number): Span[] {
  const entries = integersOf(line, 'an entry of the puncturing pattern after the last block row', 0, 1);
  if (columns % entries.length !== 0) {
    throw new FileError(
      `a puncturing pattern of ${entries.length} entries does not divide ${columns} bits`,
      line.number,
    );
  }
  return blockSpans(
    [...entries.keys()].filter((index) => entries[index] === 0),
    columns / entries.length,
  );
}

/** One text for each block row, with the columns aligned. */
export function shiftRows(code: Code): string[] {
  const width = String(Math.max(10, code.circulantSize - 1)).length;
  return blockShifts(code).map((row) =>
    row.map((shifts) => (shifts.join('&') || '-1').padStart(width)).join(' '),
  );
}

function writeQc(code: Code): string {
  const { blockColumns, blockRows, circulantSize } = code;
  // Only our own reader knows this comment, and it finds the conventional bits without it.
  const information = (isUnshortened(code) && withChosenInformationOnly(code).information) || [];
  return joinLines([
    `${blockColumns} ${blockRows.length} ${circulantSize}`,
    '',
    ...shiftRows(code),
    ...patternLines(code),
    ...informationComments(information).map((comment) => `# ${comment}`),
  ]);
}

function patternLines(code: Code): string[] {
  if (code.punctured.length === 0) return [];
  const bitsPerEntry = coversWholeBlocks(code.punctured, code.circulantSize)
    ? code.circulantSize
    : code.punctured.flat().reduce(greatestCommonDivisor, code.circulantSize);
  const flags = spanFlags(code.punctured, columnCount(code)).filter((_, bit) => bit % bitsPerEntry === 0);
  return ['', flags.map((isPunctured) => 1 - isPunctured).join(' ')];
}

/** AFF3CT keeps a shift in a signed 16-bit integer, and reads a block up to its first character that is no digit. */
const LARGEST_AFF3CT_SHIFT = 32_767;

function aff3ctWarnings(code: Code): string[] {
  const highest = largest(code.blockRows.flat().map(([, shift]) => shift));
  return applicable([
    hasParallelCirculants(code) &&
      'qc has a&b for a block with several shifts, which other tools do not read: AFF3CT silently takes only the first shift, so give it the alist',
    highest > LARGEST_AFF3CT_SHIFT &&
      `qc has the shift ${highest}, and AFF3CT silently misreads a shift above ${LARGEST_AFF3CT_SHIFT}, so give it the alist`,
  ]);
}

export const qcWriter: Writer = {
  ending: '.qc',
  marks: ['punctured'],
  holdsInformation: isUnshortened,
  write: writeQc,
  warnings: (code) => [...aff3ctWarnings(code), ...orientationWarnings(code, 'qc')],
};
