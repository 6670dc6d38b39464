import { setTimeout as pause } from 'node:timers/promises';
import { runRound } from '../dist/coding/harq/block.js';
import { planHarq } from '../dist/coding/harq/plan.js';
import { roundOf } from '../dist/coding/harq/round.js';
import { runBlock } from '../dist/coding/simulation/block.js';
import { Link } from '../dist/coding/simulation/link.js';
import { graphRate } from '../dist/coding/simulation/llr-source.js';
import { decoderGraph, matchRate, standardCode, useBackend } from '../dist/index.js';
import { range } from '../dist/support/lists.js';
import { toDecibels } from '../dist/support/numbers.js';
import { sixBit, wimax } from './support.js';

const FRAMES = 512;
const TURNS = 15;
const awgn = { kind: 'awgn' };

/** Each of these two gives a function that runs the frames, at an Es/N0. */
async function simulation(code, decoder, esn0Db, channel = awgn) {
  const graph = decoderGraph(code).code;
  const link = await Link.create({ code: graph, channel, decoder, codeword: 'random', seed: 1 });
  const point = esn0Db - toDecibels(graphRate(graph));
  return () => runBlock(link, { point, firstFrame: 0, frames: FRAMES, frameErrors: Infinity });
}

async function harqRound(code, decoder, esn0Db, scheme, round) {
  const { settings, variant } = roundOf(
    planHarq(code, { ...scheme, channel: awgn, decoder }).settings,
    round,
  );
  const links = await Link.forLongWork(settings, variant);
  const link = await links.run((built) => built);
  return () => runRound(link, esn0Db, range(0, FRAMES), Infinity);
}

/** The two take turns, and each keeps its best time. */
async function timeRatio(...sides) {
  const runs = await Promise.all(sides);
  const best = runs.map(() => Infinity);
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [side, run] of runs.entries()) {
      const started = performance.now();
      run();
      best[side] = Math.min(best[side], performance.now() - started);
    }
    // V8 optimizes a module in the background once it has run for a while.
    if (turn === 1) await pause(200);
  }
  return best[0] / best[1];
}

const nr = (n) => standardCode({ name: 'nr', k: 1056, n, baseGraph: 1 });
const versions = { transmissions: [0, 2, 3].map((redundancyVersion) => ({ n: 1584, redundancyVersion })) };
const increments = { transmissions: [{ n: 1584 }, { n: 528 }, { n: 2112 }] };
const chase = { transmissions: [{ n: 2304 }, { n: 2304 }], combining: 'chase' };
const half = -toDecibels(2);

/** The points lie in the waterfall of each code. */
const cases = {
  'first round, NR (1584, 1056)': (decoder) =>
    timeRatio(harqRound(nr(1584), decoder, 0.5, versions, 0), simulation(nr(1584), decoder, 0.5)),
  'second incremental round, NR (2112, 1056)': (decoder) =>
    timeRatio(harqRound(nr(1584), decoder, -1.4, increments, 1), simulation(nr(2112), decoder, -1.4)),
  'third, which wraps round, NR (4224, 1056)': (decoder) =>
    timeRatio(harqRound(nr(1584), decoder, -5, increments, 2), simulation(nr(4224), decoder, -5)),
  'first Chase round, WiMAX (2304, 1152)': (decoder) =>
    timeRatio(harqRound(wimax(), decoder, -1.3, chase, 0), simulation(wimax(), decoder, -1.3)),
  'second, against every bit sent twice': (decoder) =>
    timeRatio(
      harqRound(wimax(), decoder, -1.3 + half, chase, 1),
      simulation(matchRate(wimax(), { n: 4608 }), decoder, -1.3 + half),
    ),
  'second, against one round at 3.01 dB more': (decoder) =>
    timeRatio(harqRound(wimax(), decoder, -1.3 + half, chase, 1), simulation(wimax(), decoder, -1.3)),
  'flash with 3 reads, WiMAX, 10 iterations': (decoder) => {
    const fixed = { ...decoder, iterations: 10, earlyStop: false };
    return timeRatio(simulation(wimax(), fixed, 0, { ...awgn, reads: 3 }), simulation(wimax(), fixed, 0));
  },
};

const decoders = { '6 bits': sixBit, float: { rule: 'offset-min-sum', iterations: 20 } };

export default async function () {
  const chosen = process.env.LDPC_FORGE_BACKEND;
  for (const backend of chosen && chosen !== 'auto' ? [chosen] : ['wasm', 'native']) {
    useBackend(backend);
    console.log(`\nTime over that of the same frames in simulate on AWGN, ${backend} (target: 1.3 or less)`);
    for (const [name, ratioWith] of Object.entries(cases)) {
      const cells = [];
      for (const [numbers, decoder] of Object.entries(decoders))
        cells.push(`${numbers} ${(await ratioWith(decoder)).toFixed(2)}`);
      console.log(`  ${name.padEnd(44)} ${cells.join('   ')}`);
    }
  }
  useBackend(chosen ?? 'auto');
}
