/**
 * The near-Earth code C2 of CCSDS 131.0-B, table 7-1, with the numbers of github.com/daniestevez/ldpc-toolbox (MIT or
 * Apache-2.0). Each of its 2 x 16 blocks is a sum of two circulants. So the rows of a block row add up to 0, the rank
 * is 1020, and k is 7156.
 *
 * The standard encodes only a subcode with k = 7154, and sends that as (8160, 7136): it shortens the first 18 bits and
 * appends two zeros. No sparse checks define the subcode, and a decoder works on this matrix all the same.
 */
import { InputError } from '../../support/errors.js';
import { matchesRate, parseRate } from '../codes/rate.js';
import { type Circulant, type Code, createCode } from '../structure/code.js';
import { type Chosen, numbersIn, type SizeChoice } from './choice.js';

const SIZE = 511;
const BLOCK_COLUMNS = 16;
const RATE = { k: 7156, sent: 8176 };
/** As the standard names the rate. */
const NOMINAL_RATE = { k: 7, sent: 8 };

const shifts = [
  '0&176 12&239 0&352 24&431 0&392 151&409 0&351 9&359 0&307 53&329 0&207 18&281 0&399 202&457 0&247 36&261',
  '99&471 130&473 198&435 260&478 215&420 282&481 48&396 193&445 273&430 302&451 96&379 191&386 244&467 364&470 51&382 192&414',
];

function build(): Code {
  const blockRows = shifts.map((row) =>
    row.split(' ').flatMap((block, column) => numbersIn(block).map((shift): Circulant => [column, shift])),
  );
  return createCode(SIZE, BLOCK_COLUMNS, blockRows);
}

function noSuchCode(choice: SizeChoice, option: keyof SizeChoice): InputError {
  return new InputError(
    `found ${choice[option]}; C2 is the one code with n = 8176, k = 7156 and the nominal rate 7/8. ` +
      "A decoder of the standard's (8160, 7136) frames works on it with the first 18 bits shortened: " +
      'use rate-match with shorten: { bits: [{ from: 0, to: 17 }] }',
    option,
  );
}

export function chooseC2(choice: SizeChoice): Chosen {
  const { k = RATE.k, n = RATE.sent, rate = '7/8' } = choice;
  if (n !== RATE.sent) throw noSuchCode(choice, 'n');
  if (k !== RATE.k) throw noSuchCode(choice, 'k');
  if (![RATE, NOMINAL_RATE].some((own) => matchesRate(own, parseRate(rate))))
    throw noSuchCode(choice, 'rate');
  return { build, dependentRows: shifts.length, names: { nominalRate: '7/8' }, listsInformation: true };
}
