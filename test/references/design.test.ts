import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  capacityEbn0Db,
  codeRate,
  columnCount,
  createEncoder,
  createProtograph,
  expandRows,
  permanentBound,
  Random,
  readMatrix,
  thresholdEbn0Db,
} from '../../src/index.js';
import { range } from '../../src/support/lists.js';
import { readReference, referencePath } from './folder.js';

const listed = JSON.parse(readReference('methods/protographs.json'));

interface Case {
  matrix: number[][];
  punctured?: number[];
  shortened?: number[];
  rcaEbN0Db?: number;
  pexitEbN0Db?: number;
  capacityEbN0Db?: number;
  permanentBound?: number;
}

/* eslint-disable @typescript-eslint/no-explicit-any */
const cases: Case[] = [
  ...listed.protographs,
  ...listed.pbrlFamilies.flatMap(({ hrc, irc, punctured, rates }: any) =>
    rates.map((rate: any) => {
      const identity = (one: number) => range(0, rate.ircRows).map((column) => Number(column === one));
      const rows = [...hrc, ...irc.slice(0, rate.ircRows)];
      return {
        ...rate,
        punctured,
        matrix: rows.map((row, index) => [...row, ...identity(index - hrc.length)]),
      };
    }),
  ),
  ...listed.nrBaseGraphs.flatMap(({ matrix, punctured, rates }: any) =>
    rates.map((rate: any) => ({
      ...rate,
      punctured,
      matrix: matrix.slice(0, rate.rows).map((row: number[]) => row.slice(0, rate.columns)),
    })),
  ),
  ...listed.pruning.flatMap(({ matrix, patterns }: any) =>
    patterns.flatMap(({ shortenOrder, punctureOrder, results }: any) =>
      results.map((result: any) => ({
        ...result,
        matrix,
        shortened: shortenOrder.slice(0, result.alpha),
        punctured: punctureOrder.slice(0, result.beta),
      })),
    ),
  ),
];

test.each(['rca', 'pexit'] as const)('every listed %s threshold is met within 0.005 dB', (method) => {
  const errors = cases.flatMap(({ matrix, punctured, shortened, ...values }) => {
    const wanted = values[`${method}EbN0Db`];
    return wanted === undefined
      ? []
      : [
          Math.abs(
            thresholdEbn0Db(createProtograph(matrix, { punctured, shortened }), {
              method,
              iterations: 1000,
            }) - wanted,
          ),
        ];
  });
  console.log(
    `${method}: ${errors.length} thresholds, largest difference ${Math.max(...errors).toFixed(4)} dB`,
  );
  expect(errors.length).toBeGreaterThan(100);
  expect(Math.max(...errors)).toBeLessThan(0.005);
});

test('every listed permanent bound is met', () => {
  const bounded = cases.filter((each) => each.permanentBound !== undefined);
  expect(bounded.length).toBeGreaterThan(80);
  expect(
    bounded.map(({ matrix, punctured }) => permanentBound(createProtograph(matrix, { punctured })).bound),
  ).toEqual(bounded.map((each) => each.permanentBound));
});

test('the capacity limits are those listed', () => {
  for (const { matrix, punctured = [], capacityEbN0Db: wanted } of cases.filter(
    (each) => each.capacityEbN0Db !== undefined && !each.shortened,
  )) {
    const rate = (matrix[0].length - matrix.length) / (matrix[0].length - punctured.length);
    expect(Math.abs(capacityEbn0Db(rate) - wanted!)).toBeLessThan(0.0002);
  }
});

test.each(readdirSync(referencePath('codes')).filter((name) => /\.(alist|qc)$/.test(name)))(
  '%s opens and encodes',
  (name) => {
    const code = readMatrix(readReference(`codes/${name}`));
    const { information, encode } = createEncoder(code);
    const random = new Random(1);
    const word = encode(information.map(() => random.below(2)));
    expect(word).toHaveLength(columnCount(code));
    expect(
      expandRows(code).filter((row) => row.reduce((parity, column) => parity ^ word[column], 0)),
    ).toEqual([]);
  },
);

test('10GBASE-T has k = 1723', () => {
  expect(codeRate(readMatrix(readReference('codes/10gbase-t-2048-1723.alist'))).k).toBe(1723);
});
