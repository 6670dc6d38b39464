// Both back ends, side by side with AFF3CT. Where a case lists several of its settings, the fastest counts.
import { standardCode } from '../dist/index.js';
import { installedToolchain } from '../dist/support/native-code.js';
import { layeredMinSum, randomCoset, withPeer, zeroWord } from './aff3ct.js';
import { median, onBackend, ourSimulation, referenceCode, sixBit, wimax } from './support.js';

const SECONDS = 1;
const ROUNDS = 3;

const eightBits = `${layeredMinSum(8)} ${zeroWord}`;
/** On these codes its 8-bit sums overflow, and every frame fails. */
const sixteenBits = `${layeredMinSum(16)} ${zeroWord}`;
const qam = `${layeredMinSum(16)} --mdm-type QAM --mdm-bps 8`;
const highRate = standardCode({ name: 'nr', k: 8448, n: 10_136 });

/** Targets are for AVX-512 and for AVX2. */
const cases = [
  { name: 'WiMAX, 1.8 dB', code: wimax(), decoder: sixBit, point: 1.8, peers: [eightBits], targets: [3, 6] },
  { name: 'WiMAX, 2.5 dB', code: wimax(), decoder: sixBit, point: 2.5, peers: [eightBits], targets: [3, 6] },
  {
    name: 'WiMAX, 10 iterations, no early stop',
    code: wimax(),
    decoder: { ...sixBit, iterations: 10, earlyStop: false },
    point: 2.5,
    peers: [`${eightBits} --dec-no-synd`],
    targets: [2, 3],
  },
  {
    name: 'NR BG1 (16896, 8448), 1.15 dB',
    code: standardCode({ name: 'nr', k: 8448, n: 16_896 }),
    decoder: sixBit,
    point: 1.15,
    peers: [sixteenBits],
    targets: [5, 11],
  },
  {
    name: 'WiMAX, flooding float sum-product, 2 dB',
    code: wimax(),
    decoder: { rule: 'sum-product', schedule: 'flooding', iterations: 20 },
    point: 2,
    peers: [`-p 32 --dec-type BP_FLOODING --dec-implem SPA ${zeroWord}`],
    targets: [3, 5],
  },
  {
    name: 'MacKay (1008, 504), min-sum, 3 dB',
    code: referenceCode('mackay-1008-504.alist'),
    decoder: { ...sixBit, rule: 'min-sum' },
    point: 3,
    peers: [8, 16].map((precision) => `${layeredMinSum(precision, 0)} ${zeroWord}`),
    targets: [2, 4],
  },
  {
    name: 'NR BG1 (10136, 8448), 256-QAM, 14.2 dB',
    code: highRate,
    decoder: sixBit,
    channel: { kind: 'awgn', modulation: '256-qam' },
    point: 14.2,
    peers: [`${qam} ${zeroWord}`, `${qam} ${randomCoset}`],
    targets: [3, 6],
  },
  { name: 'The same code, BPSK, 3.2 dB', code: highRate, decoder: sixBit, point: 3.2, peers: [] },
  {
    name: 'DVB-S2 (64800, 32400), 1.2 dB',
    code: standardCode({ name: 'dvb-s2', n: 64_800, rate: '1/2' }),
    decoder: { ...sixBit, iterations: 50 },
    point: 1.2,
    peers: [sixteenBits],
    targets: [3, 3],
  },
];

/** The sides take turns, so that a slow spell of the machine meets them all. */
function inRounds(sides) {
  const rounds = Array.from({ length: ROUNDS }, (_, round) => sides.map((side) => side(round)));
  return sides.map((_, side) => ({
    ...rounds.at(-1)[side],
    megabits: median(rounds.map((round) => round[side].megabits)),
  }));
}

async function measure(each) {
  const ours = [];
  for (const backend of ['native', 'wasm']) {
    const run = await onBackend(backend, () =>
      ourSimulation(each.code, each.decoder, each.point, each.channel),
    );
    ours.push(() => run(SECONDS));
  }
  if (!process.env.AFF3CT) return inRounds(ours);
  return withPeer(each, (peer) =>
    inRounds([...ours, ...each.peers.map((settings) => (round) => peer(settings, SECONDS, round))]),
  );
}

const fer = ({ frameErrors, frames }) => (frameErrors / frames).toExponential(1);
const column = (megabits) => megabits.toFixed(1).padStart(6);

export default async function () {
  const instructionSet = await onBackend('native', () => installedToolchain().instructionSet());
  console.log(
    `\nWhole simulation, one thread, information Mb/s: native (${instructionSet}), WebAssembly, AFF3CT`,
  );
  if (!process.env.AFF3CT) console.log('  AFF3CT is left out: set AFF3CT to its executable');
  for (const each of cases) {
    if (!each.code) {
      console.log(`  ${each.name}: skipped, as LDPC_FORGE_REFERENCES is not set`);
      continue;
    }
    const [native, wasm, ...peers] = await measure(each);
    const cells = [
      `${each.name.padEnd(40)} ${column(native.megabits)} ${column(wasm.megabits)}`,
      `${(native.megabits / wasm.megabits).toFixed(2)} x WebAssembly`,
      `${native.meanIterations.toFixed(1)} iterations, FER ${fer(native)}`,
    ];
    const [peer] = peers.sort((left, right) => right.megabits - left.megabits);
    if (peer) {
      const target = each.targets[instructionSet === 'avx512' ? 0 : 1];
      const ratio = (native.megabits / peer.megabits).toFixed(2);
      cells.push(`AFF3CT ${column(peer.megabits)}, FER ${fer(peer)}`, `${ratio} x (target ${target})`);
    }
    console.log(`  ${cells.join('; ')}`);
  }
}
