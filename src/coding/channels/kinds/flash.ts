/**
 * A flash cell that is read at N thresholds, which gives one of N + 1 levels. The decoder gets the exact LLR of that
 * level. The cell is either the Gaussian channel with BPSK, or is known by tables that were measured on a device.
 */
import { InputError } from '../../../support/errors.js';
import { ascending, sum } from '../../../support/lists.js';
import { fromDecibels, plural, significant } from '../../../support/numbers.js';
import { normalTail } from '../../statistics.js';
import { bestReadThresholds, logLevelProbabilities } from '../read-thresholds.js';
import { type ChannelKind, type FlashOptions, type Outcome, snrAxis, type TransitionTable } from './kind.js';

const MOST_READS = 127;
/** How far a row of rounded probabilities may be from a sum of 1. */
const ROW_TOLERANCE = 2e-3;

export const flashOptions = {
  reads: {
    type: 'integer',
    minimum: 1,
    maximum: MOST_READS,
    description:
      'On awgn: a flash cell that is read at this many thresholds. By default they maximize the mutual information at each point.',
  },
  thresholds: {
    type: 'array',
    items: { type: 'number', minimum: -100, maximum: 100 },
    minItems: 1,
    maxItems: MOST_READS,
    description: 'The thresholds of the reads, rising. The cell holds +1 for a 0, and -1 for a 1.',
  },
  transitions: {
    type: 'array',
    items: { type: 'array', items: { type: ['number', 'array'], items: { type: 'number' } } },
    minItems: 1,
    description:
      'A measured flash cell: two rows, with the probability or count of each level when 0 and when 1 is stored. A list of such tables gives a point for each.',
  },
  scrambled: {
    type: 'boolean',
    description:
      'For flash: each codeword is added to a random sequence before it is stored, so that 0 and 1 fare alike. Default false.',
  },
} as const;

/** The logarithm of a level's probability when 0 is stored, and when 1 is. */
type Level = [ofZero: number, ofOne: number];

/** The receiver knows the scrambling bit, so each level becomes two: as it is, and with the stored bits swapped. */
function withScrambling(levels: Level[]): Level[] {
  const halved = levels.map(([ofZero, ofOne]): Level => [ofZero - Math.LN2, ofOne - Math.LN2]);
  return [...halved, ...halved.map(([ofZero, ofOne]): Level => [ofOne, ofZero])];
}

function outcomesOf(stored: Level[], isCellAsymmetric: boolean, scrambled?: boolean): Outcome[] {
  const levels = isCellAsymmetric && scrambled ? withScrambling(stored) : stored;
  const isAsymmetric = isCellAsymmetric && !scrambled;
  // A level that never occurs has two infinite logarithms.
  const llrOf = ([ofZero, ofOne]: Level): number => (ofZero === ofOne ? 0 : ofZero - ofOne);
  return levels
    .toSorted((left, right) => Math.sign(llrOf(left) - llrOf(right)) || 0)
    .map((level) => ({
      sign: Math.sign(llrOf(level)) as Outcome['sign'],
      magnitude: Math.abs(llrOf(level)),
      probability: Math.exp(level[0]),
      ...(isAsymmetric && { probabilityOfOne: Math.exp(level[1]) }),
    }));
}

function isMirrorImage(values: readonly number[], others: readonly number[]): boolean {
  return values.every((value, index) => value === others[others.length - 1 - index]);
}

function gaussianCell(reads: number, { thresholds: listed, scrambled }: FlashOptions): ChannelKind {
  const negated = listed?.map((threshold) => -threshold);
  const isAsymmetric = !isMirrorImage(listed ?? [], negated ?? []);
  const sigmaAt = (ebn0Db: number, rate: number): number => Math.sqrt(1 / (2 * rate * fromDecibels(ebn0Db)));
  const thresholdsAt = (sigma: number): number[] => listed ?? bestReadThresholds(reads, sigma);
  return {
    name: `flash with ${plural(reads, 'read')}`,
    axis: snrAxis,
    isAsymmetric: isAsymmetric && !scrambled,
    outcomes(ebn0Db, rate) {
      const sigma = sigmaAt(ebn0Db, rate);
      return outcomesOf(logLevelProbabilities(thresholdsAt(sigma), sigma), isAsymmetric, scrambled);
    },
    details(ebn0Db, rate) {
      const sigma = sigmaAt(ebn0Db, rate);
      return {
        rawBer: significant(normalTail(1 / sigma)),
        thresholds: thresholdsAt(sigma).map((threshold) => significant(threshold)),
      };
    },
  };
}

function tablesOf(transitions: TransitionTable | TransitionTable[]): TransitionTable[] {
  return Array.isArray(transitions[0][0])
    ? (transitions as TransitionTable[])
    : [transitions as TransitionTable];
}

/** The terms are sorted, so that a row and its mirror image have the same sum to the last bit. */
function normalized(row: number[]): number[] {
  const total = sum(ascending(row));
  return row.map((value) => value / total);
}

/** The error rate of the best hard decision from the levels. */
function rawBitErrorRate(table: TransitionTable): number {
  const [ofZero, ofOne] = table.map(normalized);
  return significant(sum(ofZero.map((probability, level) => Math.min(probability, ofOne[level]))) / 2);
}

function measuredCell(tables: TransitionTable[], { scrambled }: FlashOptions): ChannelKind {
  const points = tables.map(rawBitErrorRate);
  const isAsymmetric = tables.some(([ofZero, ofOne]) => !isMirrorImage(ofZero, ofOne));
  return {
    name: `measured flash with ${plural(tables[0][0].length - 1, 'read')}`,
    axis: { isSnr: false, title: 'Raw bit error rate', range: [Math.min(...points), Math.max(...points)] },
    points,
    isAsymmetric: isAsymmetric && !scrambled,
    outcomes(point) {
      if (!points.includes(point))
        throw new InputError(
          `no table has the raw bit error rate ${point}; theirs are ${points.join(', ')}`,
          'channel.transitions',
        );
      const [ofZero, ofOne] = tables[points.indexOf(point)].map(normalized);
      return outcomesOf(
        ofZero.map((probability, level) => [Math.log(probability), Math.log(ofOne[level])]),
        isAsymmetric,
        scrambled,
      );
    },
  };
}

/** The flash cell that the options describe, if they describe one. */
export function flashCell(options: FlashOptions): ChannelKind | undefined {
  const { thresholds, transitions, reads = thresholds?.length } = options;
  if (transitions) return measuredCell(tablesOf(transitions), options);
  return reads === undefined ? undefined : gaussianCell(reads, options);
}

function rowMistake(row: unknown, levels: number): string | undefined {
  if (!Array.isArray(row) || row.some((value) => typeof value !== 'number')) return 'is no list of numbers';
  const values = row as number[];
  if (values.length !== levels) return `has ${plural(values.length, 'level')}, but the first has ${levels}`;
  if (levels < 2 || levels > MOST_READS + 1)
    return `has ${plural(levels, 'level')}; 2 to ${MOST_READS + 1} are allowed`;
  if (values.some((value) => value < 0)) return `holds ${Math.min(...values)}; no entry may be negative`;
  const total = sum(values);
  const isCounts = total > 0 && values.every(Number.isInteger);
  if (isCounts || Math.abs(total - 1) <= ROW_TOLERANCE) return undefined;
  return `sums to ${significant(total)}; give probabilities that sum to 1, or whole counts`;
}

function checkTables(tables: TransitionTable[]): void {
  const refusal = (message: string): InputError => new InputError(message, 'channel.transitions');
  for (const [index, table] of tables.entries()) {
    const name = tables.length > 1 ? `table ${index + 1}` : 'the table';
    if (table.length !== 2)
      throw refusal(
        `${name} has ${plural(table.length, 'row')}; it needs one for a stored 0 and one for a 1`,
      );
    for (const [bit, row] of table.entries()) {
      const mistake = rowMistake(row, tables[0][0].length);
      if (mistake) throw refusal(`in ${name}, the row of a stored ${bit} ${mistake}`);
    }
  }
  const points = tables.map(rawBitErrorRate);
  const repeated = points.find((point, index) => points.indexOf(point) !== index);
  if (repeated !== undefined)
    throw refusal(`two tables have the raw bit error rate ${repeated}, which names a point; use two steps`);
}

function checkThresholds(thresholds: number[]): void {
  const fall = thresholds.findIndex((threshold, index) => threshold <= thresholds[index - 1]);
  if (fall < 0) return;
  throw new InputError(
    `the thresholds must rise, but ${thresholds[fall]} follows ${thresholds[fall - 1]}`,
    'channel.thresholds',
  );
}

/** What the schema cannot check. */
export function checkFlash({ reads, thresholds, transitions, scrambled }: FlashOptions): void {
  if (scrambled && !(reads ?? thresholds ?? transitions))
    throw new InputError(
      'it belongs to a flash cell; give reads, thresholds or transitions',
      'channel.scrambled',
    );
  if (thresholds && transitions)
    throw new InputError(
      'a measured table has its thresholds built in; give one of the two',
      'channel.thresholds',
    );
  if (thresholds) checkThresholds(thresholds);
  const tables = transitions && tablesOf(transitions);
  if (tables) checkTables(tables);
  const implied = tables ? tables[0][0].length - 1 : thresholds?.length;
  if (reads === undefined || implied === undefined || reads === implied) return;
  const source = tables ? `a table of ${implied + 1} levels stands` : 'the list of thresholds stands';
  throw new InputError(`found ${reads}, but ${source} for ${plural(implied, 'read')}`, 'channel.reads');
}
