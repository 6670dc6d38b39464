/**
 * Finite-alphabet iterative decoders for column weight 3: Declercq, Vasic, Planjery and Li, "Finite Alphabet
 * Iterative Decoders, Part II: Towards Guaranteed Error Correction of LDPC Codes via Iterative Decoder
 * Diversity" (2013). Messages run from -3 to 3. A table says what a bit that received 1 sends, given the
 * messages on its other two edges. It is symmetric, so its upper triangle is enough.
 */
import { InputError } from '../../../support/errors.js';
import { range } from '../../../support/lists.js';
import { clamp, modulo } from '../../../support/numbers.js';
import type { Random } from '../../random.js';
import {
  FAID_BYTE_ENTRIES,
  FAID_LOOKUP_BYTES,
  FAID_SIGN_OFFSET,
  FAID_WORD_ENTRIES,
  faidChannel,
  faidIndex,
  faidMessage,
} from './faid-packing.js';

/** A name from the paper, or the 28 entries of the upper triangle, row by row. */
export type FaidTable = string | readonly number[];

/**
 * The paper's table VIII. As printed, D4, D6 and D12 are not monotone; their entry (3,7) is 2 here, not 3. In D4
 * the entry (2,5) is -1, not -3. With these repairs D0 to D8 give the paper's results. That of D12 is a guess.
 */
const published: Record<string, string> = {
  D0: '-3 -3 -3 -3 -3 -3 -1, -3 -3 -3 -2 -1 1, -2 -2 -1 -1 1, -1 0 0 1, 0 1 2, 1 3, 3',
  D1: '-3 -3 -3 -3 -3 -3 0, -3 -3 -3 -2 -2 1, -2 -1 -1 0 2, -1 0 0 2, 0 1 2, 1 3, 3',
  D2: '-3 -3 -3 -3 -3 -3 -1, -3 -3 -2 -2 -2 1, -2 -1 -1 0 1, -1 0 0 3, 0 1 3, 1 3, 3',
  D3: '-3 -3 -3 -3 -3 -3 -1, -3 -3 -2 -2 -1 2, -2 -1 -1 0 2, -1 0 0 2, 0 1 3, 1 3, 3',
  D4: '-3 -3 -3 -3 -3 -3 -1, -3 -3 -3 -1 -1 1, -2 -2 -1 -1 2, -1 0 0 2, 0 1 2, 1 2, 3',
  D5: '-3 -3 -3 -3 -3 -3 0, -3 -3 -3 -1 -1 1, -2 -2 -1 -1 2, -1 0 0 2, 0 1 2, 1 2, 3',
  D6: '-3 -3 -3 -3 -3 -3 -1, -3 -3 -3 -2 -1 1, -2 -2 -1 1 2, -1 0 1 2, 0 1 2, 1 2, 3',
  D7: '-3 -3 -3 -3 -3 -3 -1, -3 -3 -3 -3 -1 1, -2 -2 -1 -1 1, -1 -1 0 3, 0 1 3, 2 3, 3',
  D8: '-3 -3 -3 -3 -3 -3 0, -3 -3 -3 -3 -1 1, -2 -1 -1 0 2, -1 0 0 2, 1 1 2, 3 3, 3',
  D9: '-3 -3 -3 -3 -2 -2 0, -3 -3 -3 -2 -1 2, -3 -2 -1 -1 2, -1 0 1 2, 1 1 3, 1 3, 3',
  D10: '-3 -3 -3 -3 -3 -2 -1, -3 -3 -1 -1 -1 1, -3 -1 0 0 2, -1 1 2 3, 2 3 3, 3 3, 3',
  D11: '-3 -3 -3 -3 -3 -2 0, -3 -3 -3 -2 0 2, -3 -3 0 1 2, -1 1 2 3, 1 2 3, 2 3, 3',
  D12: '-3 -3 -3 -3 -3 -2 -1, -3 -3 -2 -2 0 2, -3 -2 -2 0 2, -2 0 2 2, 1 2 3, 2 3, 3',
  D13: '-3 -3 -3 -3 -3 -2 -1, -3 -3 -2 -2 0 1, -2 -2 -1 1 2, -2 -1 1 2, 0 2 3, 3 3, 3',
  D14: '-3 -3 -3 -2 -2 -2 -1, -3 -3 -2 -2 0 2, -3 -2 -2 1 3, -2 -1 1 3, 0 2 3, 3 3, 3',
  D15: '-3 -3 -3 -3 -3 -3 -1, -3 -3 -3 -3 -2 1, -3 -3 0 1 1, -1 1 1 2, 1 1 2, 2 3, 3',
  D16: '-3 -3 -3 -2 -2 -1 0, -3 -3 -2 -2 -1 2, -3 -2 -1 1 2, -2 1 1 3, 1 2 3, 2 3, 3',
};

export const faidNames: string[] = Object.keys(published);

const LEVELS = range(-3, 4);
const PAIRS = LEVELS.flatMap((low) => range(low, 4).map((high) => [low, high]));

function entryAt(entries: readonly number[], first: number, second: number): number | undefined {
  return entries[
    PAIRS.findIndex(([low, high]) => low === Math.min(first, second) && high === Math.max(first, second))
  ];
}

/** The values that an entry may take beside its neighbours, if the table is to rise with both messages. */
function roomAt(entries: readonly number[], place: number): [lowest: number, highest: number] {
  const [low, high] = PAIRS[place];
  const around = (by: number, edge: number): number[] => [
    entryAt(entries, low + by, high) ?? edge,
    entryAt(entries, low, high + by) ?? edge,
  ];
  return [Math.max(...around(-1, -3)), Math.min(...around(1, 3))];
}

export function faidEntries(table: FaidTable, option: string = 'decoder.tables'): number[] {
  if (typeof table === 'string') {
    if (faidNames.includes(table)) return published[table].split(/,? /).map(Number);
    throw new InputError(`found "${table}"; the named tables are D0 to D16`, option);
  }
  if (table.length !== PAIRS.length || !table.every((entry) => LEVELS.includes(entry)))
    throw new InputError(`a table has ${PAIRS.length} entries from -3 to 3`, option);
  const wrong = table.findIndex((entry, place) => clamp(entry, ...roomAt(table, place)) !== entry);
  if (wrong >= 0)
    throw new InputError(
      `a table must not fall as a message rises, but it does at (${PAIRS[wrong]})`,
      option,
    );
  return [...table];
}

/** The table as the kernels read it. A bit that received 0 sends the mirror image. */
export function faidLookup(table: FaidTable): Int8Array {
  const entries = faidEntries(table);
  const lookup = new Int8Array(FAID_LOOKUP_BYTES);
  for (const [first, second] of PAIRS) {
    for (const received of [-1, 1]) {
      const index = faidIndex(faidChannel(received) + faidMessage(first) + faidMessage(second));
      lookup[index] = -received * (entryAt(entries, -received * first, -received * second) ?? 0);
    }
  }
  new Int16Array(lookup.buffer, FAID_BYTE_ENTRIES).set(inWords(lookup));
  return lookup;
}

function inWords(byIndex: Int8Array): number[] {
  const [ifNegative, ifPositive] = [-1, 1].map((received) =>
    range(0, FAID_WORD_ENTRIES).map((lowBits) => {
      const marks = modulo(lowBits - faidChannel(received), FAID_WORD_ENTRIES);
      return marks < 2 * FAID_SIGN_OFFSET ? byIndex[faidIndex(faidChannel(received) + marks)] : 0;
    }),
  );
  return [...ifNegative, ...ifPositive.map((entry, lowBits) => entry - ifNegative[lowBits])];
}

const MOST_CHANGES = 12;

/** A monotone table some random steps away from a published one. Its first message is never 0, or nothing would start. */
export function randomFaidTable(random: Random): number[] {
  const entries = faidEntries(faidNames[random.below(faidNames.length)]);
  for (let changes = 1 + random.below(MOST_CHANGES); changes > 0;) {
    const place = random.below(PAIRS.length);
    const entry = clamp(entries[place] + 2 * random.below(2) - 1, ...roomAt(entries, place));
    if (entry === entries[place] || (PAIRS[place].every((message) => message === 0) && entry >= 0)) continue;
    entries[place] = entry;
    changes--;
  }
  return entries;
}
