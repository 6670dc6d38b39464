import { expect, test } from 'vitest';
import { Field, isPrime } from '../../src/coding/algebra/field.js';
import { admissibleScales } from '../../src/coding/constructions/scales.js';
import { range } from '../../src/support/lists.js';
import { readReference } from './folder.js';

const thesis = readReference('papers/gruner-combinatorial-designs-thesis.txt');

/** The rows of a table that begin with a prime, as that and the text of the next cell. */
function tableRows(name: string) {
  const text = thesis.slice(thesis.indexOf(`**Tabelle ${name}.**`));
  const rows = /(^\d+\t.*\n)+/m.exec(text)![0].trim().split('\n');
  return new Map(rows.map((row) => [Number(row.split('\t')[0]), row.split('\t')[1]]));
}

const primes = range(5, 100).filter(isPrime);
const numbersOf = (text = '') => (text.match(/\d+/g) ?? []).map(Number);
const choices = (q: number, weight: number, channel: 'bec' | 'awgn') =>
  admissibleScales(new Field(q), weight, channel, Infinity).flatMap((scales) => scales.slice(1));

test.each(primes)('the scale factors for q = %i are those of tables 4.5, 4.11 and 4.12', (q) => {
  const barred = tableRows('4.5').get(q)?.split('setminus')[1];
  expect(choices(q, 4, 'bec')).toEqual(
    barred ? range(2, q).filter((scale) => !numbersOf(barred).includes(scale)) : [],
  );
  expect(choices(q, 4, 'awgn')).toEqual(numbersOf(tableRows('4.11').get(q)));
  const [pairs, printed] = [choices(q, 5, 'awgn'), numbersOf(tableRows('4.12').get(q))];
  expect([...pairs.slice(0, Math.max(0, printed.length - 2)), ...pairs.slice(-2)]).toEqual(printed);
});
