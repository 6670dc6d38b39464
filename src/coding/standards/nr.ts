/**
 * 5G NR, by 3GPP TS 38.212: the choice of base graph (6.2.2 and 7.2.2), the lifting size and filler bits (5.2.2),
 * the matrix (5.3.2), and bit selection from the full circular buffer (5.4.2.1). k is one code block, with any CRC.
 */
import { InputError } from '../../support/errors.js';
import { ascending, range } from '../../support/lists.js';
import { parseRate } from '../codes/rate.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { type Circulant, type Code, codeMember, columnCount, createCode } from '../structure/code.js';
import { spansBelow, spansOf, spansWithout } from '../structure/spans.js';
import { type Chosen, numbersIn, type SizeChoice } from './choice.js';
import { nrBaseGraphs } from './nr-tables.js';

export interface NrChoice extends SizeChoice {
  /** Default: the standard's choice, with k less the CRC for the payload size. */
  baseGraph?: 1 | 2;
  /** In place of k, n and rate: the whole base graph at this lifting size, as a family. */
  size?: number;
  /** Default 0. */
  redundancyVersion?: number;
}

const LARGEST_SIZE = 384;
const CRC_BITS = 16;
const CORE_ROWS = 4;
const UNSENT_COLUMNS = 2;
const graphs = {
  1: { informationColumns: 22, startColumns: [0, 17, 33, 56] },
  2: { informationColumns: 10, startColumns: [0, 13, 25, 43] },
};

const sizeSets = [2, 3, 5, 7, 9, 11, 13, 15].map((least) =>
  range(0, 8)
    .map((power) => least << power)
    .filter((size) => size <= LARGEST_SIZE),
);
const liftingSizes = ascending(sizeSets.flat());

function wholeGraph(baseGraph: 1 | 2, size: number): Code {
  const set = sizeSets.findIndex((sizes) => sizes.includes(size));
  if (set < 0)
    throw new InputError(`found ${size}; the lifting sizes are ${liftingSizes.join(', ')}`, 'size');
  const { columns, sets } = nrBaseGraphs[baseGraph];
  const shifts = numbersIn(sets[set]);
  let block = 0;
  const rows = columns
    .split(',')
    .map((row) => numbersIn(row).map((column): Circulant => [column, shifts[block++] % size]));
  const { informationColumns } = graphs[baseGraph];
  return {
    ...createCode(size, informationColumns + rows.length, rows),
    punctured: [[0, UNSENT_COLUMNS * size]],
    interleaver: 'nr',
    members: range(CORE_ROWS, rows.length + 1).map((count) => ({
      rows: count,
      columns: informationColumns + count,
    })),
  };
}

function sizesOf({ k, n, rate }: SizeChoice): [k: number, n: number] {
  if ([k, n, rate].filter((given) => given !== undefined).length !== 2)
    throw new InputError('nr needs two of k, n and rate; or baseGraph and size');
  const { value } = parseRate(rate ?? 1);
  const sizes: [number, number] = [k ?? Math.round((n ?? 0) * value), n ?? Math.round((k ?? 0) / value)];
  if (sizes[0] < 1 || sizes[1] < sizes[0])
    throw new InputError(`${sizes[1]} bits cannot carry k = ${sizes[0]}`, 'n');
  requireAtMost(sizes[1], sizeLimits.codeColumns, 'bits to send', 'n');
  return sizes;
}

/** The standard's limits, 292 and 3824, are on the payload. Up to 3824 bits its CRC has 16 more (7.2.1). */
function baseGraphFor(k: number, n: number): 1 | 2 {
  const payload = k - CRC_BITS;
  return payload <= 292 || (payload <= 3824 && 100 * k <= 67 * n) || 4 * k <= n ? 2 : 1;
}

function liftingSizeFor(k: number, baseGraph: 1 | 2): number {
  const usedColumns = baseGraph === 1 ? 22 : k > 640 ? 10 : k > 560 ? 9 : k > 192 ? 8 : 6;
  const size = liftingSizes.find((candidate) => usedColumns * candidate >= k);
  if (size !== undefined) return size;
  throw new InputError(
    `base graph ${baseGraph} holds at most ${usedColumns * LARGEST_SIZE} bits, so the standard would split ${k} into several blocks; ` +
      `give the k and n of one block${k <= 22 * LARGEST_SIZE ? ', or baseGraph: 1' : ''}`,
    'k',
  );
}

/** For each redundancy version, the column at which it starts: k0 of table 5.4.2.1-2, after the unsent columns. */
function versionStarts(baseGraph: 1 | 2, size: number): number[] {
  return graphs[baseGraph].startColumns.map((column) => (UNSENT_COLUMNS + column) * size);
}

/** Rows whose parity bits lie beyond the last bit sent are left out, since they tell a decoder nothing. */
function rateMatched(whole: Code, baseGraph: 1 | 2, k: number, n: number, redundancyVersion: number): Code {
  const size = whole.circulantSize;
  const fillerEnd = graphs[baseGraph].informationColumns * size;
  const start = versionStarts(baseGraph, size)[redundancyVersion];
  const usable = (bit: number): boolean => bit < k || bit >= fillerEnd;
  const buffer = [...range(start, columnCount(whole)), ...range(UNSENT_COLUMNS * size, start)].filter(usable);
  const rounds = range(0, Math.ceil(n / buffer.length)).map((round) =>
    spansOf(buffer.slice(0, n - round * buffer.length)),
  );
  const end = rounds[0][rounds[0].length - 1][1];
  const member = whole.members.find(({ columns }) => columns * size >= end) as Code['members'][number];
  const unsent = [...range(0, UNSENT_COLUMNS * size).filter(usable), ...buffer.slice(n)];
  return {
    ...codeMember(whole, member),
    shortened: k < fillerEnd ? [[k, fillerEnd]] : [],
    punctured: spansBelow(spansOf(unsent), member.columns * size),
    repeated: rounds.slice(1).flat(),
    firstSent: start,
  };
}

function nrCode(choice: NrChoice): Code {
  const { size, redundancyVersion } = choice;
  if (size !== undefined) {
    const stray = (['k', 'n', 'rate', 'redundancyVersion'] as const).find(
      (name) => choice[name] !== undefined,
    );
    if (stray)
      throw new InputError('size gives the whole base graph; with k and n the standard chooses it', stray);
    if (!choice.baseGraph) throw new InputError('size needs baseGraph', 'size');
    return wholeGraph(choice.baseGraph, size);
  }
  const [k, n] = sizesOf(choice);
  const { baseGraph = baseGraphFor(k, n) } = choice;
  return rateMatched(
    wholeGraph(baseGraph, liftingSizeFor(k, baseGraph)),
    baseGraph,
    k,
    n,
    redundancyVersion ?? 0,
  );
}

function baseGraphOf({ blockColumns, blockRows }: Code): 1 | 2 {
  return blockColumns - blockRows.length === graphs[1].informationColumns ? 1 : 2;
}

/** The whole base graph of which a code is the first rows, with the code's fillers. Undefined for any other matrix. */
export function nrMotherCode(code: Code): { mother: Code; versionStarts: number[] } | undefined {
  const { circulantSize: size, blockRows, shortened, information } = code;
  if (code.interleaver !== 'nr' || !liftingSizes.includes(size)) return undefined;
  const baseGraph = baseGraphOf(code);
  const whole = wholeGraph(baseGraph, size);
  if (JSON.stringify(blockRows) !== JSON.stringify(whole.blockRows.slice(0, blockRows.length)))
    return undefined;
  const mother = { ...whole, shortened, information, punctured: spansWithout(whole.punctured, shortened) };
  return { mother, versionStarts: versionStarts(baseGraph, size) };
}

export function chooseNr(choice: NrChoice): Chosen {
  const code = nrCode(choice);
  return { build: () => code, names: { baseGraph: baseGraphOf(code) } };
}
