import { expect, test } from 'vitest';
import { chooseStandard } from '../../../src/coding/standards/standard.js';
import { edgeCount } from '../../../src/coding/structure/code.js';
import {
  codeRate,
  createEncoder,
  expandRows,
  inspectCode,
  standardCode,
  type StandardOptions,
} from '../../../src/index.js';

test('DVB-S2 at rate 1/2 has the matrix that table B.4 gives', () => {
  const code = standardCode({ name: 'dvb-s2', n: 64800, rate: '1/2' });
  const rows = expandRows(code);
  const checksOf = (bit: number) => [...rows.keys()].filter((row) => rows[row].includes(bit));
  // The first line of table B.4, and the same plus q = 90.
  expect(checksOf(0)).toEqual([54, 2534, 8597, 9318, 10219, 14392, 26909, 27561]);
  expect(checksOf(1)).toEqual([144, 2624, 8687, 9408, 10309, 14482, 26999, 27651]);
  expect([checksOf(32400), checksOf(64799), edgeCount(code)]).toEqual([[0, 1], [32399], 226799]);
  expect(code.embedding).toMatchObject({ circulantSize: 360, setsLayerOrder: true });
});

test.each<[StandardOptions, string]>([
  [{ name: 'dvb-s2', n: 64800, rate: '6/10' }, '3/5'],
  [{ name: 'dvb-s2', n: 16200, rate: 0.5 }, '1/2'],
  [{ name: 'dvb-s2', n: 16200, rate: '4/9' }, '1/2'],
  [{ name: 'dvb-s2', k: 16200 }, '1/4'],
  [{ name: 'dvb-s2', k: 7200, rate: '1/2' }, '1/2'],
  [{ name: 'dvb-t2', n: 16200, k: 13320 }, '5/6'],
  [{ name: 'dvb-s2x', n: 64800, rate: '26/45' }, '26/45'],
  [{ name: 'dvb-s2x', k: 37440, rate: '104/180' }, '104/180'],
  [{ name: 'dvb-s2x', n: 64800, k: 32400 }, '90/180'],
  [{ name: 'ccsds-c2', n: 8176, k: 7156, rate: '7/8' }, '7/8'],
])('%o is the code labelled %s', (options, nominalRate) => {
  expect(chooseStandard(options).names).toEqual({ nominalRate });
});

test.each<[StandardOptions, string]>([
  [{ name: 'dvb-s2', rate: '9/10', n: 16200 }, 'DVB-S2 has 1/4, 1/3, 2/5, 1/2, 3/5, 2/3, 3/4, 4/5, 5/6, 8/9'],
  [{ name: 'dvb-s2', n: 32400, rate: '1/2' }, 'found 32400; DVB-S2 has 16200, 64800'],
  [{ name: 'dvb-s2', rate: '1/2' }, 'n = 16200 with rate 1/2; n = 64800 with rate 1/2'],
  [{ name: 'dvb-t2' }, '15 codes of DVB-T2 fit'],
  [{ name: 'dvb-s2', n: 64800, k: 32208 }, 'k includes the parity bits of the BCH code'],
  [{ name: 'dvb-s2', n: 16200, k: 8100, rate: '1/2' }, 'DVB-S2 has 7200'],
  [{ name: 'dvb-s2x', n: 64800, k: 50400 }, 'n = 64800 with rate 7/9, 140/180'],
  [{ name: 'dvb-s2x', n: 64800, rate: '1/2' }, 'are under dvb-s2'],
  [{ name: 'dvb-s2', n: 64800, rate: 'half' }, 'is no rate'],
  [{ name: 'dvb-s2', n: 64800, rate: '1/2', size: 360 }, 'it belongs to nr'],
  [{ name: 'ccsds-c2', n: 8160, k: 7136 }, 'with the first 18 bits shortened'],
  [{ name: 'ccsds-c2', k: 7154 }, 'found 7154'],
  [{ name: 'ccsds-c2', rate: '1/2' }, 'found 1/2'],
])('%o is refused', (options, message) => {
  expect(() => chooseStandard(options)).toThrow(message);
});

test('only DVB-S2 brings its interleaver', () => {
  const names = ['dvb-s2', 'dvb-t2', 'dvb-s2x'] as const;
  const codes = names.map((name) => standardCode({ name, n: 16200, k: name === 'dvb-s2x' ? 3960 : 3240 }));
  expect(codes.map(({ interleaver }) => interleaver)).toEqual(['dvb', undefined, undefined]);
});

test('a label that is not the rate draws a warning', () => {
  const warningsAt = (rate: string) => chooseStandard({ name: 'dvb-s2', n: 16200, rate }).warnings;
  expect(warningsAt('3/4')).toEqual([expect.stringContaining('its rate is 11/15')]);
  expect(warningsAt('2/3')).toEqual([]);
});

test('C2 is (4, 32) regular with k = 7156, and has no 4-cycles', async () => {
  const code = standardCode({ name: 'ccsds-c2' });
  expect(codeRate(code)).toEqual({ k: 7156, sent: 8176 });
  expect(await inspectCode(code, { maxCycleLength: 4 })).toMatchObject({
    rank: 1020,
    girth: 6,
    columnDegrees: { 4: 8176 },
    rowDegrees: { 32: 1022 },
  });
});

test('the long code of rate 2/3 has a codeword of weight 9, and warns of it', () => {
  const choice: StandardOptions = { name: 'dvb-s2', n: 64800, rate: '2/3' };
  // Line 23 has the checks 23, 515 and 12614, and bit 210 of line 68 has 24, 515 and 12608. That leaves 1 + 6 parity bits.
  const message = new Uint8Array(43200);
  message[23 * 360] = 1;
  message[68 * 360 + 210] = 1;
  const word = createEncoder(standardCode(choice)).encode(message);
  expect(word.filter(Boolean)).toHaveLength(9);
  expect(chooseStandard(choice).warnings).toEqual([expect.stringContaining('weight 9')]);
});
