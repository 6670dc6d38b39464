import { describe, expect, test } from 'vitest';
import { kindOf } from '../../../src/coding/channels/channel.js';
import { Modem } from '../../../src/coding/channels/modem.js';
import { constellationOf } from '../../../src/coding/channels/modulations/index.js';
import { RoundLinks, runHarqBlock } from '../../../src/coding/harq/block.js';
import { planHarq } from '../../../src/coding/harq/plan.js';
import { roundOf } from '../../../src/coding/harq/round.js';
import { scheduleOf } from '../../../src/coding/harq/schedule.js';
import { addTallies, type BlockRequest, runBlock } from '../../../src/coding/simulation/block.js';
import { Link } from '../../../src/coding/simulation/link.js';
import { normalTail } from '../../../src/coding/statistics.js';
import {
  type Channel,
  type Code,
  codeFromRows,
  columnCount,
  couple,
  createDecoder,
  createEncoder,
  createProtograph,
  type DecoderOptions,
  type HarqOptions,
  Random,
  simulate,
  simulateHarq,
  standardCode,
} from '../../../src/index.js';
import { inPlace, type Runner } from '../../../src/support/job.js';
import { range, sum } from '../../../src/support/lists.js';
import { fromDecibels, toDecibels } from '../../../src/support/numbers.js';
import { deviations, tanner } from '../../support/codes.js';
import { backEnds, toolchainFor, withToolchain } from '../../support/targets.js';

const awgn: Channel = { kind: 'awgn' };
const quantized = (bits: number, step: number): DecoderOptions => ({
  rule: 'offset-min-sum',
  iterations: 10,
  quantizer: { kind: 'uniform', bits, step },
});
const sixBit = quantized(6, 0.5);
const float: DecoderOptions = { rule: 'offset-min-sum', iterations: 10 };
const nr = standardCode({ name: 'nr', k: 60, n: 100 });
const lengths = (...bits: number[]) => bits.map((n) => ({ n }));
const versions = (n: number, ...order: number[]) =>
  order.map((redundancyVersion) => ({ n, redundancyVersion }));
const exactly = (frames: number) => ({ frameErrors: frames, maxFrames: frames });
const lopsided = [
  [0.8, 0.15, 0.05],
  [0.15, 0.15, 0.7],
];

/** Both counts are of so many frames. Near 0 or 1, any two rates would pass. */
function expectSameRate(ours: number, theirs: number, frames: number) {
  expect(Math.min(theirs, frames - theirs)).toBeGreaterThan(10);
  const distance = deviations({ frameErrors: ours, frames }, { frameErrors: theirs, frames });
  expect(distance, `${ours} against ${theirs}`).toBeLessThan(3.5);
}

describe('identities', () => {
  const stop = exactly(8000);

  // Quantizing each round before adding would lose much with so coarse a step.
  test.for<[string, DecoderOptions]>([
    ['floats', float],
    ['3 bits', { ...quantized(3, 1.5), offset: 0 }],
  ])('two Chase rounds are one at 3.01 dB more, on %s', async ([, decoder]) => {
    const options = { channel: awgn, decoder, stop };
    const transmissions = lengths(155, 155);
    const [{ rounds }] = await simulateHarq(tanner, {
      ...options,
      transmissions,
      combining: 'chase',
      points: [-4.5],
    });
    const [single] = await simulate(tanner, { ...options, points: [-4.5 + toDecibels((2 * 155) / 64)] });
    expectSameRate(rounds[1].frameErrors, single.frameErrors, 8000);
  });

  test.for<[string, Channel, number]>([
    ['BPSK', awgn, -3],
    ['QPSK with fading', { kind: 'rayleigh', modulation: 'qpsk', interleaver: 'none' }, 2],
    ['three reads', { kind: 'awgn', reads: 3 }, -2.5],
  ])('two incremental rounds are the longer code, with %s', async ([, channel, esn0Db]) => {
    const options = { channel, decoder: sixBit, stop };
    const [{ rounds }] = await simulateHarq(nr, {
      ...options,
      transmissions: lengths(100, 64),
      points: [esn0Db],
    });
    const ebn0Db = esn0Db - toDecibels((60 / 164) * constellationOf(channel).bitsPerSymbol);
    const [single] = await simulate(standardCode({ name: 'nr', k: 60, n: 164 }), {
      ...options,
      points: [ebn0Db],
    });
    expectSameRate(rounds[1].frameErrors, single.frameErrors, 8000);
  });
});

/** One transmission, with NR's interleaver written out. The last symbol is filled with random bits. */
function slowLlrs(bits: number[], channel: Channel, point: number, random: Random): number[] {
  const outcomes = kindOf(channel).outcomes?.(point, 1);
  if (outcomes) {
    return bits.map((bit) => {
      let rest = random.fraction();
      const { sign, magnitude, probabilityOfOne } = outcomes.find((outcome) => {
        rest -= (bit ? outcome.probabilityOfOne : undefined) ?? outcome.probability;
        return rest < 1e-12;
      })!;
      return (bit && probabilityOfOne === undefined ? -sign : sign) * Math.min(magnitude, 100);
    });
  }
  const perSymbol = constellationOf(channel).bitsPerSymbol;
  const symbols = Math.floor(bits.length / perSymbol);
  const placeOf = (bit: number) =>
    bit < symbols * perSymbol ? (bit % symbols) * perSymbol + Math.floor(bit / symbols) : bit;
  const modem = new Modem(channel, bits.length);
  modem.bits.set(modem.bits.map(() => random.below(2)));
  bits.forEach((value, bit) => (modem.bits[placeOf(bit)] = value));
  const normals = new Float32Array(modem.normalsNeeded).map(() => random.normal());
  modem.transmit(normals, Math.sqrt(0.5 / fromDecibels(point)));
  return bits.map((_, bit) => modem.llrs[placeOf(bit)]);
}

/** A frame at a time, with a soft buffer and the whole mother code. Gives the frames that each round leaves wrong. */
async function slowHarq(code: Code, options: HarqOptions, point: number, frames: number) {
  const { mother, selections } = scheduleOf(code, options);
  const { information, encode } = createEncoder(mother);
  const { decode } = await createDecoder(mother, options.decoder);
  const random = new Random(7);
  const errors = selections.map(() => 0);
  for (let frame = 0; frame < frames; frame++) {
    const word = encode(information.map(() => random.below(2)));
    const buffer = new Float64Array(columnCount(mother));
    for (const [start, end] of mother.shortened) buffer.fill(100, start, end);
    for (const [round, columns] of selections.entries()) {
      const llrs = slowLlrs(
        columns.map((column) => word[column]),
        options.channel,
        point,
        random,
      );
      columns.forEach((column, bit) => (buffer[column] += llrs[bit]));
      const { posteriors } = decode(buffer);
      if (information.every((bit) => Number(posteriors[bit] < 0) === word[bit])) break;
      errors[round]++;
    }
  }
  return errors;
}

const overlapping = [{ n: 150 }, { n: 21, redundancyVersion: 2 }, { n: 33, redundancyVersion: 0 }];
const schemes: [string, Channel, number, DecoderOptions][] = [
  ['QPSK', { kind: 'awgn', modulation: 'qpsk' }, 0, sixBit],
  ['16-QAM with fading', { kind: 'rayleigh', modulation: '16-qam' }, 7, sixBit],
  ['8-PSK on floats', { kind: 'awgn', modulation: '8-psk' }, 3, float],
  ['the BSC', { kind: 'bsc' }, 0.11, sixBit],
  ['the BEC', { kind: 'bec' }, 0.56, float],
  ['an asymmetric cell', { kind: 'awgn', transitions: lopsided }, 0.175, sixBit],
];

test.for(schemes)('every round agrees with a slow twin, with %s', async ([, channel, point, decoder]) => {
  const frames = 1000;
  const options = { channel, decoder, transmissions: overlapping };
  const [{ rounds }] = await simulateHarq(nr, { ...options, points: [point], stop: exactly(frames) });
  const slow = await slowHarq(nr, options, point, frames);
  rounds.forEach(({ frameErrors }, round) => expectSameRate(frameErrors, slow[round], frames));
});

describe('the LLRs of a frame', () => {
  /** For each round, a function from a frame to its word and its decoder's input, by column of the mother code. */
  async function drawers(code: Code, options: HarqOptions, point: number) {
    const { settings } = planHarq(code, options);
    const drawerOf = async (round: number) => {
      const { settings: ofRound, variant, originalColumns } = roundOf(settings, round);
      const link = await (await Link.forLongWork(ofRound, variant)).run((built) => built);
      link.tune(point);
      return (frame: number) => {
        const { word } = link.drawFrame(frame);
        return new Map(
          originalColumns.map((column, at) => [column, { bit: -word[at], llr: link.channel[at] }]),
        );
      };
    };
    return Promise.all([...options.transmissions.keys()].map(drawerOf));
  }

  const flooding: DecoderOptions = { ...quantized(4, 1), schedule: 'flooding' };
  test.for<[string, Channel, number, DecoderOptions]>([
    ...schemes,
    ['lanes that widen', awgn, 0, flooding],
    ['8 bits', awgn, -3, quantized(8, 0.0625)],
    ['three reads on floats', { kind: 'awgn', reads: 3 }, 0, float],
  ])(
    'stay as they were where a round does not send the bit again, with %s',
    async ([, channel, point, decoder]) => {
      const options = { channel, decoder, transmissions: [{ n: 90 }, { n: 403 }, ...versions(21, 1, 0)] };
      const { selections } = scheduleOf(nr, options);
      const draw = await drawers(nr, options, point);
      for (const round of [1, 2, 3]) {
        const changed = new Set<number>();
        for (const frame of range(120, 150)) {
          const after = draw[round](frame);
          for (const [column, { bit, llr }] of draw[round - 1](frame)) {
            expect(after.get(column)!.bit).toBe(bit);
            if (after.get(column)!.llr !== llr) changed.add(column);
          }
        }
        expect([...changed].filter((column) => !selections[round].includes(column))).toEqual([]);
        expect(round === 1 || changed.size === 21).toBe(true);
      }
    },
  );

  test('belong to one codeword, where the message lies behind bits that are not sent yet', async () => {
    const rows = [
      [0, 6, 7],
      [1, 3, 5],
      [2, 4, 5, 7],
    ];
    const code: Code = { ...codeFromRows(8, rows), information: [[3, 8]] };
    const draw = await drawers(code, { channel: awgn, decoder: sixBit, transmissions: lengths(6, 2) }, 0);
    for (const frame of range(0, 20)) {
      const [first, second] = draw.map((ofRound) => ofRound(frame));
      expect([...first.keys()]).toEqual([0, 3, 4, 5, 6, 7]);
      expect([...first.keys()].map((column) => second.get(column))).toEqual([...first.values()]);
      expect(rows.map((row) => sum(row.map((column) => second.get(column)!.bit)) % 2)).toEqual([0, 0, 0]);
    }
  });

  test.for([-3, 4])('are normal after Chase combining at %d dB, and hold the first round', async (esn0Db) => {
    const options = { channel: awgn, decoder: quantized(4, 2), transmissions: lengths(155, 155) };
    const draw = await drawers(tanner, { ...options, combining: 'chase' }, esn0Db);
    // Each pair of levels is counted: that of the first round, and that of the sum.
    const counts = range(0, 15).map(() => range(0, 15).map(() => 0));
    const frames = 1500;
    for (const frame of range(0, frames)) {
      const [first, second] = draw.map((ofRound) => [...ofRound(frame).values()]);
      first.forEach(
        ({ bit, llr }, at) => counts[7 + (bit ? -llr : llr)][7 + (bit ? -1 : 1) * second[at].llr]++,
      );
    }
    const mean = 4 * fromDecibels(esn0Db);
    const above = (llr: number) => normalTail((llr - mean) / Math.sqrt(2 * mean));
    const edge = (level: number) => (level === 0 ? -60 : level === 15 ? 60 : 2 * level - 15);
    const probabilityOf = (first: number, both: number) => {
      const width = (edge(first + 1) - edge(first)) / 400;
      const slices = range(0, 400).map((slice) => edge(first) + slice * width);
      const reaches = (llr: number) =>
        above(edge(both) - llr) - (both === 14 ? 0 : above(edge(both + 1) - llr));
      return sum(slices.map((llr) => (above(llr) - above(llr + width)) * reaches(llr + width / 2)));
    };
    const cells = counts
      .flatMap((row, first) => row.map((count, both) => [count, frames * 155 * probabilityOf(first, both)]))
      .filter(([, expected]) => expected > 5);
    const chiSquare = sum(cells.map(([count, expected]) => (count - expected) ** 2 / expected));
    expect(cells.length).toBeGreaterThan(30);
    expect(chiSquare).toBeLessThan(cells.length + 4 * Math.sqrt(2 * cells.length));
  });
});

test('a point ends on its last wanted error, however its frames are split', async () => {
  const options = {
    channel: awgn,
    decoder: sixBit,
    transmissions: overlapping,
    points: [-2],
    stop: { frameErrors: 25 },
  };
  const [whole] = await simulateHarq(nr, options);
  expect(await simulateHarq(nr, options, { ...inPlace, width: 7, taskSeconds: 1e-6 })).toEqual([whole]);
  const upTo = async (frames: number) => (await simulateHarq(nr, { ...options, stop: exactly(frames) }))[0];
  expect(await upTo(whole.frames)).toEqual(whole);
  expect((await upTo(whole.frames - 1)).rounds[2].frameErrors).toBe(24);
});

test('a point that is extended runs only the frames that it lacks', async () => {
  let record: unknown;
  const firstFrames: number[] = [];
  const runner: Runner = {
    ...inPlace,
    checkpoint(job, shared, { initial }) {
      const run = inPlace.open(job, shared);
      return {
        run(input) {
          firstFrames.push((input as BlockRequest).firstFrame);
          return run(input);
        },
        read: () => (record ?? initial) as typeof initial,
        write: (progress) => (record = JSON.parse(JSON.stringify(progress))),
      };
    },
  };
  const options = { channel: awgn, decoder: sixBit, transmissions: lengths(100, 50), points: [-2] };
  const [short] = await simulateHarq(nr, { ...options, stop: { frameErrors: 10 } }, runner);
  firstFrames.length = 0;
  const longer = { ...options, stop: { frameErrors: 30 } };
  expect(await simulateHarq(nr, longer, runner)).toEqual(await simulateHarq(nr, longer));
  expect(firstFrames[0]).toBe(short.frames);
});

test('a decoder that works outside the kernel gets the frames that failed, and no others', async () => {
  const offsets = [[range(0, 3), range(0, 3)]];
  const { chain } = await couple(createProtograph([[3, 3]]), { length: 6, offsets, liftSize: 16 });
  const code = chain as Code;
  const transmissions = lengths(columnCount(code), 40);
  const options = { channel: awgn, decoder: { ...sixBit, window: 4 }, transmissions };
  const { settings } = planHarq(code, options);
  const links = new RoundLinks(settings);
  const tallyOf = async (firstFrame: number, frames: number) =>
    (await runHarqBlock(links, { point: -2, firstFrame, frames, frameErrors: 100 })).total;
  const second = await links.linkOf(1);
  const alone = [];
  for (const frame of range(0, 40)) {
    const { rounds } = await tallyOf(frame, 1);
    if (rounds[0].frameErrors === 0) continue;
    const request = { point: -2, firstFrame: frame, frames: 1, frameErrors: 1 };
    const { total } = await second.run((link) => {
      link.frameList = undefined;
      return runBlock(link, request);
    });
    alone.push(total);
  }
  expect(alone.length).toBeGreaterThan(5);
  expect(alone.length).toBeLessThan(35);
  expect((await tallyOf(0, 40)).rounds[1]).toEqual(alone.reduce(addTallies));
});

test('a decoder of hard decisions takes one transmission, but no sum of two', async () => {
  const options = { channel: { kind: 'bsc' }, decoder: { rule: 'gallager-b' }, points: [0.05] } as const;
  const [{ rounds }] = await simulateHarq(tanner, {
    ...options,
    transmissions: lengths(155),
    stop: exactly(2000),
  });
  const [single] = await simulate(tanner, { ...options, stop: exactly(2000) });
  expectSameRate(rounds[0].frameErrors, single.frameErrors, 2000);
  await expect(simulateHarq(tanner, { ...options, transmissions: lengths(155, 155) })).rejects.toThrow(
    /one hard decision for each bit/,
  );
});

test('a round may be too short to leave the decoder a check', async () => {
  const code = standardCode({ name: 'dvb-s2', n: 16200, rate: '1/4' });
  const options = { channel: awgn, decoder: sixBit, points: [12], stop: exactly(8) };
  const [{ rounds }] = await simulateHarq(code, { ...options, transmissions: lengths(1, 3239) });
  expect(rounds.map(({ fer }) => fer)).toEqual([1, 0]);
});

test.for(backEnds.slice(1))('%s gives the same tallies as WebAssembly', async (backEnd, context) => {
  const tallies = async (name: typeof backEnd, channel: Channel, point: number) => {
    const { settings } = planHarq(nr, {
      channel,
      decoder: sixBit,
      transmissions: overlapping.toSpliced(1, 1),
    });
    const request = { point, firstFrame: 3, frames: 200, frameErrors: 200 };
    return withToolchain(await toolchainFor(context, name), () =>
      runHarqBlock(new RoundLinks(settings), request),
    );
  };
  expect(await tallies(backEnd, awgn, -3)).toEqual(await tallies('wasm', awgn, -3));
});
