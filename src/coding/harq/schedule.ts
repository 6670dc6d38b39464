/**
 * Which bits each transmission of hybrid ARQ sends.
 *
 * 5G NR reads a circular buffer, by 3GPP TS 38.212, clause 5.4.2.1: the whole mother code, less its first two block
 * columns and its fillers. Any other code sends its bits in the order in which `matchRate` adds them as n grows, so the
 * transmissions so far are always the code of their total length.
 */
import { InputError } from '../../support/errors.js';
import { ascending, range, sum } from '../../support/lists.js';
import { optionMap } from '../../support/schema.js';
import { checkOptions } from '../../support/validation.js';
import { incrementalOrder } from '../design/rate-match.js';
import { requireAtMost, sizeLimits } from '../limits.js';
import { nrMotherCode } from '../standards/nr.js';
import { type Code, columnCount, sentCount } from '../structure/code.js';
import { positionsOf, spansWithout, unionOfSpans } from '../structure/spans.js';

export interface HarqTransmission {
  /** How many bits it sends. */
  n: number;
  /** For 5G NR: where in the circular buffer it starts. Default: where the one before it ended. */
  redundancyVersion?: number;
}

export interface Scheme {
  transmissions: readonly HarqTransmission[];
  /** Default `incremental`. */
  combining?: 'incremental' | 'chase';
}

export interface Schedule {
  /** The code of which every transmission sends a part. */
  mother: Code;
  /** For each transmission, the columns of its bits before interleaving. */
  selections: number[][];
}

/** Each has a decoder of its own to compile. */
const MOST_TRANSMISSIONS = 64;

export const schemeOptions = {
  transmissions: {
    type: 'array',
    items: optionMap(
      {
        n: { type: 'integer', minimum: 1, description: 'How many bits this transmission sends.' },
        redundancyVersion: {
          type: 'integer',
          minimum: 0,
          maximum: 3,
          description: 'NR: where in the circular buffer it starts. Default: where the one before it ended.',
        },
      },
      ['n'],
    ),
    minItems: 1,
    maxItems: MOST_TRANSMISSIONS,
    description: 'What is sent in each round, such as [{ n: 1200 }, { n: 400 }, { n: 400 }].',
  },
  combining: {
    enum: ['incremental', 'chase'],
    default: 'incremental',
    description: 'Whether a later transmission sends further bits of the code, or the first one again.',
  },
} as const;

function checkRepetitions([first, ...later]: readonly HarqTransmission[]): void {
  for (const [index, transmission] of later.entries()) {
    for (const option of ['n', 'redundancyVersion'] as const) {
      if (transmission[option] === undefined || transmission[option] === first[option]) continue;
      throw new InputError(
        `found ${transmission[option]}, but chase repeats the first transmission, which has ${first[option] ?? 'none'}; ` +
          'to send other bits, use combining: incremental',
        `transmissions.${index + 1}.${option}`,
      );
    }
  }
}

/** All that can be checked without the code. */
export function checkScheme({ transmissions, combining = 'incremental' }: Scheme): void {
  checkOptions(schemeOptions.transmissions, transmissions, 'transmissions');
  checkOptions({ enum: schemeOptions.combining.enum }, combining, 'combining');
  const total = sum(transmissions.map(({ n }) => n));
  requireAtMost(total, sizeLimits.codeColumns, 'bits to send in all', 'transmissions');
  if (combining === 'chase') checkRepetitions(transmissions);
}

/** The columns that are neither punctured nor shortened, rising. */
function sentColumns(code: Code): number[] {
  return positionsOf(spansWithout([[0, columnCount(code)]], unionOfSpans(code.punctured, code.shortened)));
}

function readCircle(buffer: number[], start: number, count: number): number[] {
  return range(start, start + count).map((place) => buffer[place % buffer.length]);
}

/** A column that is not in the buffer is skipped. */
function placeOfColumn(buffer: number[], column: number): number {
  return buffer.filter((other) => other < column).length;
}

/** Undefined unless the code is one of 5G NR, and sends a stretch of its circular buffer. */
function nrSchedule(code: Code, transmissions: readonly HarqTransmission[]): Schedule | undefined {
  const nr = nrMotherCode(code);
  if (!nr) return undefined;
  const buffer = sentColumns(nr.mother);
  let start = placeOfColumn(buffer, code.firstSent ?? 0);
  const own = [...sentColumns(code), ...positionsOf(code.repeated)];
  if (String(ascending(own)) !== String(ascending(readCircle(buffer, start, sentCount(code)))))
    return undefined;
  const selections: number[][] = [];
  for (const { n, redundancyVersion } of transmissions) {
    if (redundancyVersion !== undefined) start = placeOfColumn(buffer, nr.versionStarts[redundancyVersion]);
    selections.push(readCircle(buffer, start, n));
    start += n;
  }
  return { mother: nr.mother, selections };
}

function refuseVersions(code: Code, transmissions: readonly HarqTransmission[]): void {
  const index = transmissions.findIndex(({ redundancyVersion }) => redundancyVersion !== undefined);
  if (index < 0) return;
  const cause =
    code.interleaver === 'nr'
      ? "this code's matrix or its sent bits are no longer the standard's"
      : 'this code does not come from standard with name: nr';
  throw new InputError(
    `it belongs to 5G NR, and ${cause}; leave it out to send the next bits of the code`,
    `transmissions.${index}.redundancyVersion`,
  );
}

/** New bits go first, by column. Then come the code's own repeats, and then all bits again, round and round. */
function familySchedule(code: Code, transmissions: readonly HarqTransmission[]): Schedule {
  refuseVersions(code, transmissions);
  const order = incrementalOrder(code);
  if (order.length === 0) throw new InputError('the code has no bit to send', 'from');
  const total = sum(transmissions.map(({ n }) => n));
  const all = [...order, ...positionsOf(code.repeated), ...readCircle(ascending(order), 0, total)];
  const selections: number[][] = [];
  let start = 0;
  for (const { n } of transmissions) {
    const fresh = ascending(order.slice(start, start + n));
    selections.push([...fresh, ...all.slice(start + fresh.length, start + n)]);
    start += n;
  }
  return { mother: code, selections };
}

export function scheduleOf(code: Code, scheme: Scheme): Schedule {
  checkScheme(scheme);
  const { transmissions, combining } = scheme;
  const { mother, selections } = nrSchedule(code, transmissions) ?? familySchedule(code, transmissions);
  return { mother, selections: combining === 'chase' ? selections.map(() => selections[0]) : selections };
}
