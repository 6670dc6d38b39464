/**
 * The LDPC codes of DVB-S2, DVB-S2X and DVB-T2, without their outer BCH code: k counts that code's parity bits too.
 * A table stays text until its code is built.
 */
import { InputError } from '../../support/errors.js';
import { greatestCommonDivisor } from '../../support/numbers.js';
import { matchesRate, parseRate } from '../codes/rate.js';
import { codeFromAddresses, DVB_SIZE } from '../structure/address-table.js';
import type { Code } from '../structure/code.js';
import {
  type Chosen,
  type Condition,
  fittingCodes,
  hasRate,
  type Listed,
  numbersIn,
  type SizeChoice,
  sizeConditions,
} from './choice.js';
import { dvbS2Tables } from './dvb-s2-tables.js';
import { dvbS2xTables } from './dvb-s2x-tables.js';
import { dvbT2Tables } from './dvb-t2-tables.js';

interface DvbStandard {
  title: string;
  tables: Record<number, Record<string, string>>;
  /** Set where equal fractions name different codes, so that a rate must be written as its label is. */
  needsExactLabel?: boolean;
  /** Set where our channels have the standard's bit interleaver. */
  interleaver?: Code['interleaver'];
  /** The labels of the 64,800-bit codes whose tables give cycles of length 4. */
  withFourCycles?: string[];
  /** By label, what else may mislead about a 64,800-bit code. */
  notes?: Record<string, string>;
}

/** Its `rate` is the standard's label, which for some short frames is not k / n. */
interface DvbCode extends Listed {
  lines: string[];
}

function codesOf({ tables }: DvbStandard): DvbCode[] {
  return Object.entries(tables).flatMap(([n, byRate]) =>
    Object.entries(byRate).map(([rate, table]) => {
      const lines = table.split(',');
      return { rate, sent: Number(n), k: lines.length * DVB_SIZE, lines };
    }),
  );
}

function labelledRate({ rate }: DvbCode): Listed {
  const [k, sent] = numbersIn(rate);
  return { rate, k, sent };
}

function rateCondition({ needsExactLabel }: DvbStandard, rate: string | number): Condition<DvbCode> {
  const condition = { option: 'rate', valueIn: (code: DvbCode) => code.rate } as const;
  if (!needsExactLabel)
    return { ...condition, fits: (code) => hasRate(labelledRate(code), rate) || hasRate(code, rate) };
  return {
    ...condition,
    fits: (code) => code.rate === String(rate).replaceAll(' ', ''),
    hint: 'Write the label as it stands here, since equal fractions name different codes. The codes that it takes over from DVB-S2 are under dvb-s2',
  };
}

function chooseOne(standard: DvbStandard, choice: SizeChoice): DvbCode {
  const { k, n } = sizeConditions(choice);
  const fitting = fittingCodes<DvbCode>(standard.title, codesOf(standard), choice, [
    n,
    rateCondition(standard, choice.rate ?? 1),
    { ...k, hint: 'Here k includes the parity bits of the BCH code' },
  ]);
  if (fitting.length === 1) return fitting[0];
  const lengths = [...new Set(fitting.map(({ sent }) => sent))];
  const allowed = lengths.map((length) => {
    const rates = fitting.filter(({ sent }) => sent === length).map(({ rate }) => rate);
    return `n = ${length} with rate ${rates.join(', ')}`;
  });
  throw new InputError(
    `${fitting.length} codes of ${standard.title} fit, so give n and rate: ${allowed.join('; ')}`,
  );
}

function warningsOf({ title, withFourCycles = [], notes = {} }: DvbStandard, code: DvbCode): string[] {
  const { k, sent, rate } = code;
  const warnings: string[] = [];
  if (!matchesRate(code, parseRate(rate))) {
    const common = greatestCommonDivisor(k, sent);
    warnings.push(
      `${title} labels this code ${rate}, but its rate is ${k / common}/${sent / common}, and Eb/N0 goes by that`,
    );
  }
  if (sent === 64_800 && withFourCycles.includes(rate))
    warnings.push('this table gives cycles of length 4, and was not compared with the printed standard');
  if (sent === 64_800 && rate in notes) warnings.push(notes[rate]);
  return warnings;
}

function build({ interleaver }: DvbStandard, { sent, lines }: DvbCode): Code {
  const code = codeFromAddresses({ n: sent, circulantSize: DVB_SIZE, addresses: lines.map(numbersIn) });
  return interleaver ? { ...code, interleaver } : code;
}

function choose(standard: DvbStandard, choice: SizeChoice): Chosen {
  const code = chooseOne(standard, choice);
  return {
    build: () => build(standard, code),
    names: { nominalRate: code.rate },
    listsInformation: true,
    warnings: warningsOf(standard, code),
  };
}

export function chooseDvbS2(choice: SizeChoice): Chosen {
  const notes = {
    '2/3':
      'this code has codewords of weight 9, so its FER levels off near 5e-3 where the standard needs it to work; each has 2 wrong information bits, which the outer BCH code would mend',
  };
  return choose({ title: 'DVB-S2', tables: dvbS2Tables, interleaver: 'dvb', notes }, choice);
}

export function chooseDvbS2x(choice: SizeChoice): Chosen {
  const withFourCycles = ['9/20', '11/20', '28/45', '23/36', '25/36', '13/18', '7/9'];
  return choose({ title: 'DVB-S2X', tables: dvbS2xTables, needsExactLabel: true, withFourCycles }, choice);
}

export function chooseDvbT2(choice: SizeChoice): Chosen {
  return choose({ title: 'DVB-T2', tables: dvbT2Tables }, choice);
}
