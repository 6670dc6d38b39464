import { codeFromRows, codeFromShifts, protographOf, Random, writeMatrix } from '../dist/index.js';
import { inScratch, measureCommand, ourSimulation, sixBit, timeSteps, wimax } from './support.js';

/** Like DVB-S2 at rate 1/2: no circulants in this order of rows, and an accumulator for the parity. */
function accumulatorCode(columns) {
  const [half, random] = [columns / 2, new Random(1)];
  const rows = Array.from({ length: half }, (_, row) => new Set([half + row, half + Math.max(0, row - 1)]));
  for (let column = 0; column < half; column++)
    for (let edge = 0; edge < (column < 0.4 * half ? 8 : 3); edge++) rows[random.below(half)].add(column);
  return codeFromRows(
    columns,
    rows.map((row) => [...row]),
  );
}

/** The edges are dealt to the rows at random. The few that fall on each other count once. */
function randomRegularCode(columns) {
  const sockets = new Random(1).shuffled(Array.from({ length: 3 * columns }, (_, edge) => edge % columns));
  const rows = Array.from({ length: columns / 2 }, (_, row) => new Set(sockets.slice(6 * row, 6 * row + 6)));
  return codeFromRows(
    columns,
    rows.map((row) => [...row]),
  );
}

const allOnes = Array.from({ length: 3 }, () => new Array(6).fill(1));
const dualDiagonal = protographOf(wimax()).matrix;

function randomLift(size) {
  const random = new Random(size);
  return codeFromShifts(
    size,
    allOnes.map((row) => row.map(() => random.below(size))),
  );
}

const inspection = { facts: { use: 'inspect', from: 'code' } };
const oneFrame = {
  curve: {
    use: 'simulate',
    from: 'code',
    channel: { ebn0Db: 3 },
    decoder: { rule: 'min-sum' },
    stop: { maxFrames: 1 },
  },
};

function report(name, { seconds, cpuSeconds, megabytes }, target = {}) {
  const bounds = [target.seconds && `${target.seconds} s`, target.megabytes && `${target.megabytes} MB`];
  const isMissed = seconds > target.seconds || megabytes > target.megabytes;
  const verdict = `; ${isMissed ? 'MISSES' : 'meets'} the target of ${bounds.filter(Boolean).join(' and ')}`;
  const used = `${seconds.toFixed(1)} s (${cpuSeconds.toFixed(1)} s of CPU), ${megabytes.toFixed(0)} MB`;
  console.log(`  ${name}: ${used}${target.seconds ? verdict : ''}`);
}

async function lifts() {
  console.log('\nLong quasi-cyclic codes: one build that lifts, inspects, and encodes and decodes a frame');
  for (const [name, matrix, size, target] of [
    ['all-ones 3 x 6', allOnes, 10_800, { seconds: 3 }],
    ["WiMAX's dual-diagonal 12 x 24", dualDiagonal, 2700, { seconds: 3 }],
    ['all-ones 3 x 6', allOnes, 108_000, { seconds: 20, megabytes: 1000 }],
    ["WiMAX's dual-diagonal 12 x 24", dualDiagonal, 27_000, { seconds: 20, megabytes: 1000 }],
    ['all-ones 3 x 6', allOnes, 300_000],
  ]) {
    const base = { use: 'protograph', matrix };
    const code = { use: 'lift', from: 'base', size, encodable: matrix === dualDiagonal };
    report(
      `${name}, n = ${matrix[0].length * size}`,
      await timeSteps({ base, code, ...inspection, ...oneFrame }),
      target,
    );
  }
  const code = { use: 'import', text: writeMatrix(randomLift(200_000), 'qc') };
  report('inspect alone, of a 3 x 6 qc file with Z = 200000', await timeSteps({ code, ...inspection }));
}

async function matrices() {
  console.log(
    '\nLong codes without circulants: one build that reads an alist, inspects, and encodes and decodes a frame',
  );
  for (const [name, build, columns, target] of [
    ['random (3,6)', randomRegularCode, 64_800, { seconds: 8 }],
    ['accumulator', accumulatorCode, 64_800, { seconds: 8 }],
    ['accumulator', accumulatorCode, 648_000],
  ]) {
    const files = { 'code.alist': writeMatrix(build(columns), 'alist') };
    const code = { use: 'import', path: 'code.alist' };
    report(`${name}, n = ${columns}`, await timeSteps({ code, ...inspection, ...oneFrame }, files), target);
    const convert = (folder) => measureCommand(folder, 'convert', 'code.alist', 'code.mtx');
    report('  convert alone', await inScratch(files, convert));
  }
}

async function frameRates() {
  console.log('\nFrames a second of CPU at 2 dB, with random messages and with the all-zero word');
  for (const [name, code] of [
    ['WiMAX, n = 2304', wimax()],
    ['all-ones 3 x 6, n = 64800', randomLift(10_800)],
    ['all-ones 3 x 6, n = 648000', randomLift(108_000)],
    ['random (3,6), n = 64800', randomRegularCode(64_800)],
  ]) {
    const rates = [];
    for (const codeword of ['random', 'zero']) {
      const measure = await ourSimulation(code, sixBit, 2, { kind: 'awgn' }, codeword);
      const [before, started] = [measure(0).frames, process.cpuUsage()];
      const frames = measure(1).frames - before;
      rates.push(((1e6 * frames) / process.cpuUsage(started).user).toFixed(0));
    }
    console.log(`  ${name}: ${rates.join(' and ')}`);
  }
}

export default async function () {
  await lifts();
  await matrices();
  await frameRates();
}
