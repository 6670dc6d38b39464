import { expect, test } from 'vitest';
import { planHarq } from '../../../src/coding/harq/plan.js';
import { roundOf } from '../../../src/coding/harq/round.js';
import { scheduleOf, type Scheme } from '../../../src/coding/harq/schedule.js';
import { throughputOf } from '../../../src/coding/harq/throughput.js';
import { positionsOf } from '../../../src/coding/structure/spans.js';
import {
  type Code,
  codeFromRows,
  confidenceInterval,
  decoderGraph,
  expandRows,
  matchRate,
  Random,
  standardCode,
} from '../../../src/index.js';
import { ascending, range } from '../../../src/support/lists.js';
import { tanner } from '../../support/codes.js';

const wifi = standardCode({ name: 'wifi', n: 648, k: 324 });
const lengths = (...bits: number[]) => bits.map((n) => ({ n }));
const link = { channel: { kind: 'awgn' }, decoder: { rule: 'min-sum' } } as const;

test('a single code is sent from its first bit on, and wraps round', () => {
  expect(scheduleOf(wifi, { transmissions: lengths(400, 200, 100) }).selections).toEqual([
    range(0, 400),
    range(400, 600),
    [...range(600, 648), ...range(0, 52)],
  ]);
  expect(scheduleOf(wifi, { transmissions: lengths(400, 400), combining: 'chase' }).selections).toEqual([
    range(0, 400),
    range(0, 400),
  ]);
});

test('NR starts where table 5.4.2.1-2 says, skips fillers, and goes beyond the n of its standard step', () => {
  // Base graph 2 with Z = 18: fillers from 100 to 180, a buffer from 36 to 936, and k0 = 0, 13 Z, 25 Z and 43 Z.
  const code = standardCode({ name: 'nr', k: 100, n: 150 });
  const transmissions = [
    { n: 150, redundancyVersion: 0 },
    { n: 10, redundancyVersion: 2 },
    { n: 5 },
    { n: 130, redundancyVersion: 3 },
    { n: 10, redundancyVersion: 1 },
  ];
  expect(scheduleOf(code, { transmissions }).selections).toEqual([
    [...range(36, 100), ...range(180, 266)],
    range(486, 496),
    range(496, 501),
    [...range(810, 936), ...range(36, 40)],
    range(270, 280),
  ]);
  const fromThird = standardCode({ name: 'nr', k: 100, n: 300, redundancyVersion: 3 });
  expect(scheduleOf(fromThird, { transmissions: lengths(3) }).selections).toEqual([[810, 811, 812]]);
});

const pruned: Code = {
  ...wifi,
  punctured: [[378, 405]],
  pruningOrder: { shorten: [], puncture: [14, 17, 2] },
};
const messageLast: Code = {
  ...codeFromRows(8, [
    [0, 6, 7],
    [1, 3, 5],
    [2, 4, 5, 7],
  ]),
  information: [[3, 8]],
};
const nrOf = (n: number) => standardCode({ name: 'nr', k: 100, n });
const matched = (code: Code): [Code, (n: number) => Code] => [code, (n) => matchRate(code, { n })];

test.for<[string, Code, (n: number) => Code, number[]]>([
  ['Wi-Fi', ...matched(wifi), [400, 148, 100, 700]],
  ['a code with a puncturing order', ...matched(pruned), [550, 30, 30, 30, 30]],
  ['a message in the last columns', ...matched(messageLast), [6, 1, 4]],
  ['a code with repeats', ...matched(matchRate(tanner, { repeat: { bits: [7, 9] } })), [157, 20]],
  ['NR', nrOf(120), nrOf, [150, 77, 400, 900]],
])('each round of %s decodes the code of the length so far', ([, code, ofLength, bits]) => {
  const { settings, rounds } = planHarq(code, { ...link, transmissions: lengths(...bits) });
  const facts = (graph: Code) => ({
    rows: expandRows(graph),
    punctured: graph.punctured,
    repeated: ascending(positionsOf(graph.repeated)),
    information: graph.information,
  });
  for (const [round, { sent }] of rounds.entries())
    expect(facts(roundOf(settings, round).settings.code)).toEqual(facts(decoderGraph(ofLength(sent)).code));
});

test.for<[Code, Scheme, RegExp]>([
  [wifi, { transmissions: [] }, /fewer than 1/],
  [wifi, { transmissions: lengths(0.5) }, /whole number/],
  [wifi, { transmissions: lengths(3e6, 3e6) }, /6,000,000 bits to send/],
  [wifi, { transmissions: [{ n: 400, redundancyVersion: 1 }] }, /belongs to 5G NR/],
  [wifi, { transmissions: lengths(400, 300), combining: 'chase' }, /found 300, but chase repeats/],
  [
    matchRate(nrOf(300), { puncture: { bits: [50] } }),
    { transmissions: [{ n: 200, redundancyVersion: 0 }] },
    /no longer the standard's/,
  ],
])('a wrong scheme is refused (%#)', ([code, scheme, message]) => {
  expect(() => scheduleOf(code, scheme)).toThrow(message);
});

test('a round that cannot succeed carries a warning', () => {
  const transmissions = [2, 0].map((redundancyVersion) => ({ n: 150, redundancyVersion }));
  expect(planHarq(nrOf(150), { ...link, transmissions }).warnings).toEqual([
    expect.stringMatching(/after transmission 1 no iterative decoder recovers \d+ information bits/),
  ]);
});

test('the throughput counts the bits of lost frames, and its interval covers the truth', () => {
  // Of 100 frames, 50 send 200 bits, 30 send 300 and 20 send 400; 90 deliver 100 bits.
  const [bits, fers] = [
    [200, 100, 100],
    [0.5, 0.2, 0.1],
  ];
  const truth = 9000 / 27000;
  const random = new Random(1);
  const estimate = (errors: number[]) =>
    throughputOf(
      100,
      errors.map((count, round) => {
        const [ferLow, ferHigh] = confidenceInterval(count, 100);
        return { n: bits[round], fer: count / 100, ferLow, ferHigh };
      }),
    );
  expect(estimate([50, 20, 10])).toMatchObject({ throughput: expect.closeTo(truth, 10), meanSent: 270 });
  const trials = range(0, 300).map(() => {
    const draws = range(0, 100).map(() => random.fraction());
    return estimate(fers.map((fer) => draws.filter((draw) => draw < fer).length));
  });
  const missed = trials.filter(
    ({ throughputLow, throughputHigh }) => truth < throughputLow || truth > throughputHigh,
  );
  expect(missed.length).toBeLessThanOrEqual(15);
  expect(trials[0].throughputHigh - trials[0].throughputLow).toBeLessThan(0.12);
});
