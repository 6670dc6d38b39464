import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { countCycles } from '../../src/coding/graph/cycles.js';
import { chooseStandard } from '../../src/coding/standards/standard.js';
import { edgeCount } from '../../src/coding/structure/code.js';
import {
  type Code,
  createEncoder,
  expandRows,
  inspectCode,
  readMatrix,
  standardCode,
  type StandardOptions,
  writeMatrix,
} from '../../src/index.js';
import { ascending } from '../../src/support/lists.js';
import { addressesIn, randomBits, slowDvbCodeword } from '../support/address-tables.js';
import { readReference } from './folder.js';

const index: Record<string, string>[] = parse(readReference('standards/dvb/index.csv'), { columns: true });
const entriesOf = (code: Code) => expandRows(code).join(';');

test('the index lists 70 tables', () => expect(index).toHaveLength(70));

test.each(index)('$file is the built-in code', async (entry) => {
  const text = readReference(`standards/dvb/${entry.file}`);
  const [n, k, fourCycles] = [entry.n, entry.k, entry.four_cycles].map(Number);
  const name = entry.standard.toLowerCase() as StandardOptions['name'];
  const { build, warnings = [] } = chooseStandard({ name, n, rate: entry.nominal_rate });
  const code = build();
  const addresses = addressesIn(text);
  // The writer compares every one of the matrix with the table that it writes.
  expect(addressesIn(writeMatrix(code, 'dvb'))).toEqual(addresses.map(ascending));
  expect(edgeCount(code)).toBe(Number(entry.edges));
  expect((await countCycles(code, 4))?.count).toBe(fourCycles);
  expect(warnings.some((warning) => warning.includes('cycles of length 4'))).toBe(fourCycles > 0);

  const message = randomBits(k);
  const expected = slowDvbCodeword({ n, circulantSize: 360, addresses }, message);
  expect(createEncoder(code).encode(message).join('') === expected.join('')).toBe(true);

  const imported = readMatrix(text, { n, onWarning: (warning) => expect.fail(warning) });
  expect(entriesOf(imported) === entriesOf(code)).toBe(true);
});

test.each([11880, 14400])('the alist of (16200, %i) is the built-in code, and gives its table', (k) => {
  const alist = readReference(`codes/dvbs2-16200-${k}.alist`);
  const [theirs, ours] = [readMatrix(alist), standardCode({ name: 'dvb-s2', n: 16200, k })];
  expect(entriesOf(theirs) === entriesOf(ours)).toBe(true);
  expect(theirs.embedding).toEqual({ ...ours.embedding, setsLayerOrder: undefined });
  expect(readMatrix(alist, { size: 360 }).embedding).toEqual(ours.embedding);
  const table = addressesIn(readReference(`standards/dvb/dvb-s2-16200-${k}.txt`));
  expect(addressesIn(writeMatrix(theirs, 'dvb'))).toEqual(table.map(ascending));
});

test('counting with the circulants gives the cycles of the plain matrix', async () => {
  const code = readMatrix(readReference('codes/dvbs2-16200-11880.alist'));
  const plain = await inspectCode({ ...code, embedding: undefined });
  expect(await inspectCode(code)).toEqual({ ...plain, circulantSize: 360, isPermuted: true });
});

test('the alist of C2 is the built-in code', () => {
  const theirs = readMatrix(readReference('standards/other/ccsds-c2-8176-7156.alist'));
  expect(standardCode({ name: 'ccsds-c2' })).toEqual(theirs);
});
