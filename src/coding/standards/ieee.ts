/** The codes of IEEE 802.11n (Wi-Fi) and IEEE 802.16e (WiMAX). All have 24 block columns. */
import { InputError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { parseRate } from '../codes/rate.js';
import { resizeCode } from '../lifting/resize.js';
import { type Circulant, type Code, createCode } from '../structure/code.js';
import { chooseListed, type Listed, numbersIn, type SizeChoice } from './choice.js';
import { wifiTables, wimaxTables } from './ieee-tables.js';

const BLOCK_COLUMNS = 24;
const RATES = ['1/2', '2/3', '3/4', '5/6'];

function listed(lengths: number[]): Listed[] {
  return lengths.flatMap((sent) =>
    RATES.map((rate) => ({ rate, sent, k: Math.round(sent * parseRate(rate).value) })),
  );
}

function codeOf(table: string, size: number): Code {
  const rows = table.trim().split('\n');
  return createCode(
    size,
    BLOCK_COLUMNS,
    rows.map((row) => row.split(' ').map((block) => numbersIn(block) as Circulant)),
  );
}

export function wifiCode(choice: SizeChoice): Code {
  const { rate, sent } = chooseListed('802.11n', listed([648, 1296, 1944]), choice);
  return codeOf(wifiTables[sent][rate], sent / BLOCK_COLUMNS);
}

/** The tables are for Z = 96. Other sizes scale the shifts, but for 2/3 A, which takes them modulo Z. */
export function wimaxCode({ variant, ...choice }: SizeChoice & { variant?: 'A' | 'B' }): Code {
  const { rate, sent } = chooseListed('802.16e', listed(range(6, 25).map((step) => 96 * step)), choice);
  const name = rate + (variant ?? '');
  if (!(name in wimaxTables))
    throw new InputError(
      variant ? `rate ${rate} has only one code` : `rate ${rate} has two codes; choose A or B`,
      'variant',
    );
  return resizeCode(
    codeOf(wimaxTables[name], 96),
    sent / BLOCK_COLUMNS,
    name === '2/3A' ? 'modulo' : 'scale',
  );
}
