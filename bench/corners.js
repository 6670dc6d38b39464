// Decoders off the main road, as whole simulations on one thread: nonbinary codes, and windows on chains.
import { systematicImage } from '../dist/coding/codes/nonbinary-encoder.js';
import { planWindows } from '../dist/coding/decoders/window.js';
import { runBlock } from '../dist/coding/simulation/block.js';
import { Link } from '../dist/coding/simulation/link.js';
import { NonbinaryLink } from '../dist/coding/simulation/nonbinary-link.js';
import { edgeCount } from '../dist/coding/structure/code.js';
import { spanLength } from '../dist/coding/structure/spans.js';
import {
  chooseCoefficients,
  codeFromRows,
  columnCount,
  couple,
  createProtograph,
  decoderGraph,
  expandRows,
  liftProtograph,
} from '../dist/index.js';
import { targetForShortWork } from '../dist/kernels/index.js';
import { sum } from '../dist/support/lists.js';
import { onBackend, sixBit } from './support.js';

const ROUNDS = 5;
const awgn = { kind: 'awgn' };

/** What `build` gives on that back end, or undefined if there is no compiler for it. */
async function on(backend, build) {
  try {
    return await onBackend(backend, build);
  } catch (error) {
    if (backend === 'wasm' || error.name !== 'TargetError') throw error;
    return undefined;
  }
}

/** The links take turns on the same frames. Gives each one's best round, in seconds of the processor. */
function race(links, point, frames) {
  const results = links.map(() => ({ seconds: Infinity }));
  for (let round = 0; round < ROUNDS; round++) {
    links.forEach((link, place) => {
      const started = process.cpuUsage();
      const { total } = runBlock(link, { point, firstFrame: 0, frames, frameErrors: Infinity });
      const { user, system } = process.cpuUsage(started);
      const seconds = (user + system) / 1e6;
      if (seconds < results[place].seconds) results[place] = { seconds, ...total };
    });
  }
  return results;
}

async function nonbinary(q, point, channel = awgn) {
  const lift = { prelift: 2, size: 288 / Math.log2(q), girth: 8 };
  const pattern = (await liftProtograph(createProtograph([[2, 2]]), lift)).code;
  const { code } = chooseCoefficients(pattern, { q, coefficients: 'random' });
  const image = systematicImage(code);
  const decoder = { rule: 'sum-product', iterations: 20 };
  const settings = { code: image, nonbinary: code, channel, decoder, codeword: 'random', seed: 1 };
  const build = async () => NonbinaryLink.builder(settings, code)(await targetForShortWork());
  const links = [await on('wasm', build), await on('native', build)].filter(Boolean);
  const [wasm, native] = race(links, point, Math.max(128, 8192 / q)).map(
    ({ frames, seconds }) => (spanLength(image.information) * frames) / seconds / 1e6,
  );
  const gain = native ? `native ${native.toFixed(2)} Mb/s, ${(native / wasm).toFixed(1)} x` : 'no compiler';
  const name = `GF(${q}), ${channel.modulation ?? 'bpsk'}, ${point} dB`;
  console.log(`  ${name}: WebAssembly ${wasm.toFixed(2)} Mb/s, ${gain}`);
}

const regular = createProtograph([[3, 3]]);
const spread = { length: 24, offsets: [[0, 1].map(() => [0, 1, 2])] };

async function repeatingChain(liftSize) {
  return (await couple(regular, { ...spread, liftSize })).chain;
}

/** Lifted after coupling, so every window has a matrix of its own. */
async function varyingChain(size) {
  return (await liftProtograph((await couple(regular, spread)).chain, { size, girth: 8 })).code;
}

function withoutCirculants(chain) {
  const inBits = (blocks) => blocks.map((count) => count * chain.circulantSize);
  const coupling = { rows: inBits(chain.coupling.rows), columns: inBits(chain.coupling.columns) };
  return { ...codeFromRows(columnCount(chain), expandRows(chain)), coupling };
}

/** The windows at the chain's end are smaller. Each is counted with the mean of the iterations. */
async function windows(name, chain, decoder, point, channel = awgn) {
  const { code } = decoderGraph(chain);
  const plan = planWindows(code, decoder.window);
  const windowEdges =
    sum(plan.windows.map(({ matrix }) => edgeCount(plan.matrices[matrix].code))) / plan.windows.length;
  const linkOf = (options) => Link.create({ code, channel, decoder: options, codeword: 'random', seed: 1 });
  const build = async () => [await linkOf({ ...decoder, window: undefined }), await linkOf(decoder)];
  const native = await on('native', build);
  const [full, windowed] = race(native ?? (await on('wasm', build)), point, 1024);
  const fullSpeed = (edgeCount(code) * full.iterations) / full.seconds / 1e9;
  const windowSpeed = (windowEdges * windowed.iterations) / windowed.seconds / 1e9;
  const perWindow = windowed.iterations / windowed.frames / plan.windows.length;
  console.log(
    `  ${name}${native ? '' : ', WebAssembly'}: full ${fullSpeed.toFixed(1)}, windows ${windowSpeed.toFixed(1)}, ` +
      `${(windowSpeed / fullSpeed).toFixed(2)} x; ${perWindow.toFixed(1)} iterations a window`,
  );
}

export default async function () {
  console.log('\nNonbinary (2,4) codes of 1,152 bits, up to 20 iterations, one thread');
  for (const q of [16, 64, 256]) await nonbinary(q, 2);
  await nonbinary(16, 5, { kind: 'awgn', modulation: '16-qam' });

  console.log('\n(3,6) chains of 24 positions, windows of 6, one thread; 1e9 edge updates a second');
  const minSum = { ...sixBit, window: 6 };
  const [small, large] = [await varyingChain(100), await varyingChain(256)];
  await windows('Z = 32, repeating, 4 dB', await repeatingChain(32), minSum, 4);
  await windows('Z = 128, repeating, 3.5 dB', await repeatingChain(128), minSum, 3.5);
  await windows('Z = 100, varying, 3.5 dB', small, minSum, 3.5);
  await windows('Z = 256, varying, 3 dB', large, minSum, 3);
  await windows('no circulants, varying, 3.5 dB', withoutCirculants(small), minSum, 3.5);
  await windows('Z = 100, varying, erasures at 0.35', small, { rule: 'peeling', window: 6 }, 0.35, {
    kind: 'bec',
  });
}
