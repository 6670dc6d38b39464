import { expect, test } from 'vitest';
import { linkParts, sendingOrder } from '../../../src/coding/channels/interleaver.js';
import { type Channel, type Code, decoderGraph, simulate, standardCode } from '../../../src/index.js';
import { range } from '../../../src/support/lists.js';
import { tanner } from '../../support/codes.js';

function columnsOnAir(code: Code, given: Channel) {
  const graph = decoderGraph(code);
  const { code: sent, channel } = linkParts(code, graph, given);
  return Array.from(sendingOrder(sent, channel), (column) => graph.originalColumns[column]);
}

test.each([
  [512, 1024, 2, 0, '16-qam', 4],
  [40, 1002, 2, 1, '64-qam', 6],
  [100, 704, 1, 3, '256-qam', 8],
  [1000, 1104, 1, 2, 'qpsk', 2],
] as const)(
  'NR goes on the air as in clauses 5.4.2.1 and 5.4.2.2: k = %i, n = %i, base graph %i, version %i, %s',
  (k, n, baseGraph, redundancyVersion, modulation, perSymbol) => {
    const code = standardCode({ name: 'nr', k, n, baseGraph, redundancyVersion });
    const size = code.circulantSize;
    const [length, withFillers, starts] =
      baseGraph === 1 ? [66, 22, [0, 17, 33, 56]] : [50, 10, [0, 13, 25, 43]];
    const selected: number[] = [];
    for (let step = 0; selected.length < n; step++) {
      const column = 2 * size + ((starts[redundancyVersion] * size + step) % (length * size));
      if (column < k || column >= withFillers * size) selected.push(column);
    }
    const interleaved: number[] = [];
    for (let j = 0; j < n / perSymbol; j++)
      for (let i = 0; i < perSymbol; i++) interleaved[i + j * perSymbol] = selected[(i * n) / perSymbol + j];
    expect(columnsOnAir(code, { kind: 'rayleigh', modulation })).toEqual(interleaved);
  },
);

test('other codes go by column unless asked, and every interleaver sends each bit once', () => {
  const channel = { kind: 'awgn', modulation: '64-qam' } as const;
  expect(columnsOnAir(tanner, channel)).toEqual(range(0, 155));
  for (const interleaver of ['nr', 'random'] as const) {
    const order = columnsOnAir(tanner, { ...channel, interleaver });
    expect(order).not.toEqual(range(0, 155));
    expect(order.toSorted((left, right) => left - right)).toEqual(range(0, 155));
  }
});

// A separately written simulator gives 0.017 with the standard's interleaver, and 0.35 without.
test.each([
  [undefined, 0.017],
  ['none', 0.35],
] as const)('NR with 256-QAM and the interleaver %s has a FER of %f', async (interleaver, fer) => {
  const [point] = await simulate(standardCode({ name: 'nr', baseGraph: 1, k: 1056, n: 2112 }), {
    channel: { kind: 'awgn', modulation: '256-qam', interleaver },
    decoder: { rule: 'normalized-min-sum', iterations: 20 },
    points: [9],
    stop: { frameErrors: 25 },
  });
  expect([point.ferLow < fer, fer < point.ferHigh], String(point.fer)).toEqual([true, true]);
});

test.each([
  ['qpsk', 9720, [0, 1, 2, 3]],
  ['8-psk', 10800, [0, 5400, 10800, 1, 5401, 10801]],
  ['8-psk', 9720, [10800, 5400, 0, 10801, 5401, 1]],
  ['16-apsk', 9720, [0, 4050, 8100, 12150, 1]],
  ['32-apsk', 11880, [0, 3240, 6480, 9720, 12960, 1]],
] as const)('DVB-S2 goes on the air as in its clause 5.3.3: %s with k = %i', (modulation, k, first) => {
  const order = columnsOnAir(standardCode({ name: 'dvb-s2', n: 16200, k }), { kind: 'rayleigh', modulation });
  expect(order.slice(0, first.length)).toEqual(first);
  expect(new Set(order).size).toBe(16200);
});
