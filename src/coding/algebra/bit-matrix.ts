/**
 * Dense matrices over GF(2), and their echelon form by the Method of Four Russians (Albrecht, Bard and Pernet,
 * "Efficient Dense Gaussian Elimination over the Finite Field with Two Elements", 2011).
 *
 * Columns are taken a word at a time. The sums of that word's pivot rows are tabulated, a table for each byte,
 * and four look-ups then clear the word in any other row. The cost is rank x rows x columns / 256 word operations.
 */

export const WORD_BITS = 32;
const BYTES_PER_WORD = 4;
const BYTE_VALUES = 256;
/** Rows are cleared in strips of this many words, so that the tables stay in the processor's cache. */
const STRIP_WORDS = 128;

export function wordsFor(bits: number): number {
  return Math.ceil(bits / WORD_BITS);
}

export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & -word);
}

export class BitMatrix {
  /** Words in a row. Column c is bit c mod 32 of word c / 32. */
  readonly stride: number;
  readonly words: Int32Array;
  /** Where each row stood before elimination swapped it. */
  readonly origins: Int32Array;

  constructor(
    readonly rows: number,
    columns: number,
  ) {
    this.stride = wordsFor(columns);
    this.words = new Int32Array(rows * this.stride);
    this.origins = new Int32Array(rows).map((_, row) => row);
  }

  row(row: number): Int32Array {
    return this.words.subarray(row * this.stride, (row + 1) * this.stride);
  }

  set(row: number, column: number): void {
    this.words[row * this.stride + (column >>> 5)] |= 1 << (column & 31);
  }

  swapRows(first: number, second: number): void {
    if (first === second) return;
    const displaced = this.row(first).slice();
    this.row(first).set(this.row(second));
    this.row(second).set(displaced);
    [this.origins[first], this.origins[second]] = [this.origins[second], this.origins[first]];
  }

  /** Fills up to 32 rows from `firstRow` on: bit i of `cells[picked[c]]` goes to column c of the i-th of them. */
  setRows(firstRow: number, cells: Int32Array, picked: readonly number[]): void {
    const { words, stride } = this;
    const rows = Math.min(WORD_BITS, this.rows - firstRow);
    const square = new Int32Array(WORD_BITS);
    for (let word = 0; word * WORD_BITS < picked.length; word++) {
      let ones = 0;
      for (let bit = 0; bit < WORD_BITS; bit++) {
        const column = word * WORD_BITS + bit;
        square[bit] = column < picked.length ? cells[picked[column]] : 0;
        ones |= square[bit];
      }
      if (ones !== 0) transposeSquare(square);
      for (let row = 0; row < rows; row++) words[(firstRow + row) * stride + word] = square[row];
    }
  }
}

/** Swaps the two off-diagonal quarters of 32 x 32 bits, then those of each quarter, and so on. */
function transposeSquare(square: Int32Array): void {
  for (let half = 16, lowHalves = 0xffff; half > 0; half >>= 1, lowHalves ^= lowHalves << half) {
    for (let row = 0; row < WORD_BITS; row = (row + half + 1) & ~half) {
      const difference = ((square[row] >>> half) ^ square[row + half]) & lowHalves;
      square[row] ^= difference << half;
      square[row + half] ^= difference;
    }
  }
}

/** The places of the ones in a row of words, rising. */
export function onesOf(words: Int32Array): number[] {
  const ones: number[] = [];
  for (let word = 0; word < words.length; word++) {
    for (let rest = words[word]; rest !== 0; rest &= rest - 1) ones.push(word * WORD_BITS + lowestBit(rest));
  }
  return ones;
}

export function countOnes(words: Int32Array): number {
  let ones = 0;
  for (const word of words) {
    for (let rest = word; rest !== 0; rest &= rest - 1) ones++;
  }
  return ones;
}

/**
 * Brings the matrix to echelon form in place, and gives the pivot column of each of its first rows. Those are
 * the columns that are no sum of earlier ones. The other rows end with zeros in the searched words.
 *
 * @param searchedWords Pivots are sought in so many words of each row. The rest is only carried along.
 * @param form A `reduced` form has zeros above its pivots too.
 */
export function toEchelonForm(matrix: BitMatrix, searchedWords: number, form: 'plain' | 'reduced'): number[] {
  const pivots: number[] = [];
  for (let word = 0; word < searchedWords && pivots.length < matrix.rows; word++) {
    const panel = findPivots(matrix, word, pivots.length);
    if (panel.bits.length === 0) continue;
    clearWord(matrix, panel, form === 'reduced' ? 0 : panel.firstRow);
    for (const bit of panel.bits) pivots.push(word * WORD_BITS + bit);
  }
  return pivots;
}

/** The pivots within one word of columns. Each has a 0 in the rows of the others. */
interface Panel {
  word: number;
  firstRow: number;
  /** The pivot of each row from `firstRow` on. */
  bits: number[];
  mask: number;
  rowOfBit: Int32Array;
}

function findPivots(matrix: BitMatrix, word: number, firstRow: number): Panel {
  const { words, stride } = matrix;
  const panel: Panel = { word, firstRow, bits: [], mask: 0, rowOfBit: new Int32Array(WORD_BITS) };
  for (let row = firstRow; row < matrix.rows && panel.bits.length < WORD_BITS; row++) {
    let reduced = words[row * stride + word];
    for (let rest = reduced & panel.mask; rest !== 0; rest &= rest - 1)
      reduced ^= words[panel.rowOfBit[lowestBit(rest)] * stride + word];
    if (reduced !== 0) addPivot(matrix, panel, row, lowestBit(reduced));
  }
  return panel;
}

function addPivot(matrix: BitMatrix, panel: Panel, foundRow: number, bit: number): void {
  const { words, stride } = matrix;
  const { word, firstRow, rowOfBit } = panel;
  const addRow = (target: number, source: number): void => {
    for (let at = word; at < stride; at++) words[target * stride + at] ^= words[source * stride + at];
  };
  const row = firstRow + panel.bits.length;
  matrix.swapRows(row, foundRow);
  for (let rest = words[row * stride + word] & panel.mask; rest !== 0; rest &= rest - 1)
    addRow(row, rowOfBit[lowestBit(rest)]);
  for (let other = firstRow; other < row; other++) {
    if ((words[other * stride + word] >>> bit) & 1) addRow(other, row);
  }
  panel.bits.push(bit);
  panel.mask |= 1 << bit;
  rowOfBit[bit] = row;
}

/** Entry v of a byte's table is the sum of the pivot rows at the ones of v. Entry 0 stays 0. */
const tables = new Int32Array(BYTES_PER_WORD * BYTE_VALUES * STRIP_WORDS);

function tableEntry(byte: number, value: number): number {
  return (byte * BYTE_VALUES + value) * STRIP_WORDS;
}

function fillTables({ words, stride }: BitMatrix, panel: Panel, start: number, width: number): void {
  for (let byte = 0; byte < BYTES_PER_WORD; byte++) {
    const mask = (panel.mask >>> (8 * byte)) & 0xff;
    for (let value = 1; value <= mask; value++) {
      if ((value & mask) !== value) continue;
      const entry = tableEntry(byte, value);
      const smaller = tableEntry(byte, value & (value - 1));
      const pivotRow = panel.rowOfBit[8 * byte + lowestBit(value)] * stride + start;
      for (let at = 0; at < width; at++) tables[entry + at] = tables[smaller + at] ^ words[pivotRow + at];
    }
  }
}

/** Clears the panel's pivot columns in all other rows from `fromRow` on. */
function clearWord(matrix: BitMatrix, panel: Panel, fromRow: number): void {
  const { words, stride, rows } = matrix;
  const selections = new Int32Array(rows);
  for (let row = fromRow; row < rows; row++) selections[row] = words[row * stride + panel.word] & panel.mask;
  selections.fill(0, panel.firstRow, panel.firstRow + panel.bits.length);
  if (selections.every((selection) => selection === 0)) return;
  for (let start = panel.word; start < stride; start += STRIP_WORDS) {
    const width = Math.min(STRIP_WORDS, stride - start);
    fillTables(matrix, panel, start, width);
    for (let row = fromRow; row < rows; row++) {
      if (selections[row] !== 0) addTableEntries(words, row * stride + start, width, selections[row]);
    }
  }
}

function addTableEntries(words: Int32Array, start: number, width: number, selection: number): void {
  const first = tableEntry(0, selection & 0xff);
  const second = tableEntry(1, (selection >>> 8) & 0xff);
  const third = tableEntry(2, (selection >>> 16) & 0xff);
  const fourth = tableEntry(3, selection >>> 24);
  for (let at = 0; at < width; at++)
    words[start + at] ^= tables[first + at] ^ tables[second + at] ^ tables[third + at] ^ tables[fourth + at];
}
