/** Expected values: Beemer's thesis (2018), chapter 5, as recomputed apart from this code. */
import { expect, test } from 'vitest';
import {
  codeFromRows,
  createPlainDecoder,
  decodingNetwork,
  type NetworkOptions,
} from '../../../src/index.js';
import { range } from '../../../src/support/lists.js';

const codeOf = (rows: string) =>
  codeFromRows(
    rows.split(' ')[0].length,
    rows.split(' ').map((row) => range(0, row.length).filter((column) => row[column] === '1')),
  );
const network = (rows: string, options?: NetworkOptions) => decodingNetwork(codeOf(rows), options);
const hamming = '1010101 0110011 0001111';
const reedMuller = '11111111 00001111 00110011 01010101';

test('the repetition code of length 4', () => {
  expect(network('1111 0011 0101')).toMatchObject({
    diameter: 4,
    aperiodicLength: 4,
    periods: { 1: 8, 3: 4, 7: 4 },
    period: 21,
    decoders: { isa: { nearest: 10, other: 0, failed: 6 } },
  });
});

test('the path of length 3', () => {
  const { traces, trappingSetCount } = network('110 011', { words: ['011'] });
  expect([traces[0].outputs, traces[0].periodicFrom, trappingSetCount]).toEqual([['111', '110'], 2, 5]);
});

test('transitivity, and the rows that bring it', () => {
  expect(['111', '1111', hamming].map((rows) => network(rows).transitive)).toEqual([true, false, false]);
  const { rows, sizes, isFewest } = network(hamming, { searchRows: 100 }).redundantRows!;
  expect([sizes.map(({ transitive }) => transitive), isFewest]).toEqual([[0, 1, 0, 4, 1], true]);
  expect(network(hamming, { extraRows: rows! }).transitive).toBe(true);
  expect(() => network(hamming, { extraRows: ['1000000'] })).toThrow(/would change the code/);
});

test('the 3 x 3 grid', () => {
  const grid = '111000000 000111000 000000111 100100100 010010010 001001001';
  expect(network(grid)).toMatchObject({ codewords: 16, aperiodicLength: 2, period: 1, transitive: false });
  expect(network(grid, { extraRows: ['110001110'] })).toMatchObject({
    diameter: 2,
    periods: { 18: 64 },
    codewordIteration: 10,
    bestIteration: 17,
  });
});

test('iteration search on RM(1,3)', () => {
  expect(network(reedMuller)).toMatchObject({
    aperiodicLength: 10,
    longestPeriod: 2,
    decoders: { isa: { nearest: 112 }, firstCodeword: { nearest: 128 } },
  });
  expect(network(reedMuller, { extraRows: ['01011010'] })).toMatchObject({
    aperiodicLength: 5,
    longestPeriod: 20,
    decoders: { isa: { nearest: 192, failed: 64 }, firstCodeword: { nearest: 144 } },
  });
});

test.each(['gallager-a', 'gallager-b'] as const)(
  'with a majority decision, %s gives the outputs of the simulator',
  (rule) => {
    const rows = `${reedMuller} 01011010`;
    const words = range(0, 256).map((word) => word.toString(2).padStart(8, '0'));
    for (const { word, outputs } of network(rows, { rule, decision: 'majority', words }).traces) {
      const iterations = Math.min(outputs.length, 6);
      const decoder = createPlainDecoder(codeOf(rows), {
        rule,
        schedule: 'flooding',
        iterations,
        earlyStop: false,
      });
      const { posteriors } = decoder.decode([...word].map((bit) => (bit === '1' ? -1 : 1)));
      expect(Array.from(posteriors, (value) => Number(value < 0)).join('')).toBe(outputs[iterations - 1]);
    }
  },
);
