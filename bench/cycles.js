// The processor's cycles for one vector of edge updates, with everything around the decoder taken out.
import { edgeCount } from '../dist/coding/structure/code.js';
import { codeRate, decoderGraph, standardCode } from '../dist/index.js';
import { targetForShortWork } from '../dist/kernels/index.js';
import { ModuleBuilder } from '../dist/kernels/module-builder.js';
import { add, xor } from '../dist/kernels/tree.js';
import { range } from '../dist/support/lists.js';
import { onBackend, ourSimulation, referenceCode, sixBit, wimax } from './support.js';

const [FEW, MANY] = [10, 40];
const CHAIN = 100;

/** Virtual machines hide the cycle counters. But each operation of a chain that waits for the last takes one cycle. */
async function clockRate(target) {
  const module = new ModuleBuilder(target);
  module.export('chain', ['i32'], (code, rounds) => {
    const value = code.hold(rounds);
    code.countUp(rounds, 1, (round) =>
      range(0, CHAIN / 2).forEach(() => code.assign(value, xor(add(value, round), rounds))),
    );
    return value;
  });
  const { chain } = (await module.instantiate()).functions;
  const rates = range(0, 20).map(() => {
    const started = performance.now();
    chain(1e6);
    return (1e6 * CHAIN * 1000) / (performance.now() - started);
  });
  return Math.max(...rates);
}

async function secondsPerFrame(code, iterations) {
  const measure = await ourSimulation(code, { ...sixBit, iterations, earlyStop: false }, 2);
  return codeRate(code).k / 1e6 / Math.max(...range(0, 5).map(() => measure(0.1).megabits));
}

async function report(backend) {
  const target = await targetForShortWork();
  const clock = await clockRate(target);
  console.log(`  ${backend}, ${target.vectorBytes} edges in a vector, at ${(clock / 1e9).toFixed(2)} GHz`);
  for (const [name, code] of Object.entries({
    'WiMAX (2304, 1152)': wimax(),
    'NR BG1 (16896, 8448)': standardCode({ name: 'nr', k: 8448, n: 16_896 }),
    'MacKay (1008, 504)': referenceCode('mackay-1008-504.alist'),
  })) {
    if (!code) continue;
    const seconds = (await secondsPerFrame(code, MANY)) - (await secondsPerFrame(code, FEW));
    const cycles = (seconds * clock) / (MANY - FEW) / edgeCount(decoderGraph(code).code);
    console.log(
      `    ${name.padEnd(22)} ${cycles.toFixed(3)} an edge, ${(cycles * target.vectorBytes).toFixed(1)} a vector`,
    );
  }
}

export default async function () {
  console.log('\nCycles for an edge update, 6-bit layered offset min-sum');
  for (const backend of ['native', 'wasm']) await onBackend(backend, () => report(backend));
}
