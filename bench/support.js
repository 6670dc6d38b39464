import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { linkParts } from '../dist/coding/channels/interleaver.js';
import { addTallies, emptyTally, runBlock } from '../dist/coding/simulation/block.js';
import { Link } from '../dist/coding/simulation/link.js';
import { spanLength } from '../dist/coding/structure/spans.js';
import {
  codeFromShifts,
  decoderGraph,
  readMatrix,
  resizeCode,
  standardCode,
  useBackend,
  writeMatrix,
} from '../dist/index.js';

export const main = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

export const sixBit = {
  rule: 'offset-min-sum',
  iterations: 20,
  quantizer: { kind: 'uniform', bits: 6, step: 0.5 },
};

/** WiMAX (2304, 1152), or with another size its shifts scaled by the standard's rule. */
export function wimax(size = 96) {
  return resizeCode(standardCode({ name: 'wimax', n: 2304, rate: '1/2' }), size, 'scale');
}

/** Tanner's (155,64) code. */
export const tannerQc = writeMatrix(
  codeFromShifts(
    31,
    [1, 5, 25].map((row) => [1, 2, 4, 8, 16].map((column) => (row * column) % 31)),
  ),
  'qc',
);

function referencePath(name) {
  const path = resolve(process.env.LDPC_FORGE_REFERENCES ?? '', 'codes', name);
  return existsSync(path) ? path : undefined;
}

/** A matrix from the folder of reference files, or undefined if that is not set. */
export function referenceCode(name) {
  const path = referencePath(name);
  return path && readMatrix(readFileSync(path, 'utf8'));
}

/** Kernels that `work` builds are of this back end. */
export async function onBackend(backend, work) {
  useBackend(backend);
  try {
    return await work();
  } finally {
    useBackend(process.env.LDPC_FORGE_BACKEND || 'auto');
  }
}

/** Our whole simulation on this thread: random codewords, encoder, noise, decoder and counting. */
export async function ourSimulation(code, decoder, point, channel = { kind: 'awgn' }, codeword = 'random') {
  const sending = linkParts(code, decoderGraph(code), channel);
  const links = await Link.forLongWork({ ...sending, decoder, codeword, seed: 1 });
  const link = await links.run((built) => built);
  const frames = 128 * Math.ceil(1e7 / 128 / link.channel.length);
  let total = emptyTally;
  const measure = (seconds) => {
    const [started, before] = [performance.now(), total.frames];
    while (performance.now() - started < 1000 * seconds) {
      total = addTallies(
        total,
        runBlock(link, { point, firstFrame: total.frames, frames, frameErrors: Infinity }).total,
      );
    }
    const megabits =
      (spanLength(sending.code.information) * (total.frames - before)) / (performance.now() - started) / 1000;
    return { megabits, ...total, meanIterations: total.iterations / total.frames };
  };
  // V8 optimizes a module in the background once it has run for a while.
  measure(0.3);
  await pause(300);
  return measure;
}

export function median(values) {
  return values.toSorted((left, right) => left - right)[values.length >> 1];
}

export async function inScratch(files, work) {
  const folder = mkdtempSync(join(tmpdir(), 'ldpc-forge-bench-'));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Makes the command write what it used, all its threads together, to a pipe of ours. */
const reportUsage = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from 'node:fs';
  import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));
`)}`;

/** What the command takes, start-up included: seconds on the clock and on the processors, and its peak memory. */
export function measureCommand(folder, ...words) {
  const started = performance.now();
  const { status, stderr, output } = spawnSync(process.execPath, ['--import', reportUsage, main, ...words], {
    cwd: folder,
    maxBuffer: 1 << 28,
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  if (status !== 0) throw new Error(String(stderr));
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3]);
  return {
    seconds: (performance.now() - started) / 1000,
    cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
    megabytes: maxRSS / 1024,
  };
}

export function timeCommand(folder, ...words) {
  return measureCommand(folder, ...words).seconds;
}

/** Builds the steps from nothing, and gives what that took and each step's result. */
export function timeSteps(steps, files = {}) {
  return inScratch({ ...files, 'spec.yaml': JSON.stringify({ version: 1, steps }) }, (folder) => {
    const usage = measureCommand(folder, 'build', 'spec.yaml');
    const read = (step) =>
      JSON.parse(readFileSync(join(folder, 'results/spec', step, 'result.json'), 'utf8'));
    return { ...usage, results: Object.fromEntries(Object.keys(steps).map((step) => [step, read(step)])) };
  });
}

/** Builds the steps on a reference matrix, which is their input unless they name another, and prints the outcome. */
export async function timeOnReference(name, steps, describe) {
  const path = referencePath(name);
  if (!path) return console.log(`  ${name}: skipped, as LDPC_FORGE_REFERENCES is not set`);
  const fed = Object.entries(steps).map(([step, options]) => [step, { from: 'code', ...options }]);
  const { seconds, results } = await timeSteps({ code: { use: 'import', path }, ...Object.fromEntries(fed) });
  console.log(`  ${name}: ${describe(results)}, in ${seconds.toFixed(1)} s`);
}
