import { chooseFaids, countTrappingSets, readMatrix, sampleFloor, tryAllPatterns } from '../dist/index.js';
import { inPlace } from '../dist/support/job.js';
import { onBackend, sixBit, tannerQc } from './support.js';

const tanner = readMatrix(tannerQc);
const ROUNDS = 4;

/** Prepares each job once, so that only a search's first run builds and compiles its kernels. */
function keepingRunner() {
  const opened = new Map();
  const open = (job, shared) => {
    const key = job.name + JSON.stringify(shared);
    if (!opened.has(key)) opened.set(key, inPlace.open(job, shared));
    return opened.get(key);
  };
  return { ...inPlace, open };
}

/** The back ends take turns, and each has its best time and its result. */
async function onBothBackEnds(search) {
  const sides = ['wasm', 'native'].map((backend) => ({
    backend,
    runner: keepingRunner(),
    seconds: Infinity,
  }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const side of sides) {
      const started = performance.now();
      side.result = JSON.stringify(await onBackend(side.backend, () => search(side.runner)));
      side.seconds = Math.min(side.seconds, (performance.now() - started) / 1000);
    }
  }
  return sides;
}

export default async function () {
  console.log('\nSearches on the Tanner code (155,64), one thread: seconds, and native against WebAssembly');
  const { sets } = await countTrappingSets(tanner, { maxSize: 8, maxUnsatisfied: 2 });
  const sampling = { channel: { kind: 'awgn' }, decoder: sixBit, points: [6], seed: 1, maxFrames: 20_000 };
  const searches = {
    'floor, 6-bit offset min-sum': (runner) => sampleFloor(sets, sampling, runner),
    'guarantee, FAID, weight 4': (runner) =>
      tryAllPatterns(tanner, { weight: 4, decoder: { rule: 'faid' } }, runner),
    'faid-diversity, weight 7': (runner) => chooseFaids(sets, { weight: 7, iterations: 20 }, runner),
  };
  for (const [name, search] of Object.entries(searches)) {
    const [wasm, native] = await onBothBackEnds(search);
    if (wasm.result !== native.result) throw new Error(`${name}: the back ends give different results`);
    const times = `WebAssembly ${wasm.seconds.toFixed(2)}, native ${native.seconds.toFixed(2)}`;
    console.log(`  ${name.padEnd(30)} ${times}: ${(wasm.seconds / native.seconds).toFixed(1)} x`);
  }
}
