import { writeMatrix } from '../dist/index.js';
import { layeredMinSum, withPeer, zeroWord } from './aff3ct.js';
import { inScratch, median, sixBit, timeCommand, wimax } from './support.js';

const steps = {
  code: { use: 'import', path: 'code.qc' },
  curve: { use: 'simulate', from: 'code', channel: { ebn0Db: 2.5 }, decoder: sixBit },
};
export const files = {
  'code.qc': writeMatrix(wimax(), 'qc'),
  'spec.yaml': JSON.stringify({ version: 1, steps }),
};

/**
 * The Mb/s of the build command with each set of flags, as the median of five rounds.
 * The difference between a long and a short build leaves out start-up and the report.
 */
export async function compareBuilds(sides, [few, many]) {
  let builds = 0;
  const time = (folder, flags, frames) =>
    timeCommand(
      folder,
      'build',
      ...flags,
      `--cache=cache-${builds++}`,
      `--set=curve.stop.maxFrames=${frames}`,
    );
  const rounds = await inScratch(files, (folder) =>
    [0, 1, 2, 3, 4].map(() => sides.map((flags) => time(folder, flags, many) - time(folder, flags, few))),
  );
  return sides.map(
    (_flags, side) => ((many - few) * 1152) / 1e6 / median(rounds.map((round) => round[side])),
  );
}

function peerGain() {
  const settings = `${layeredMinSum(8)} ${zeroWord}`;
  return withPeer({ code: wimax(), decoder: sixBit, point: 2.5 }, (peer) => {
    const gains = [0, 1, 2, 3, 4].map(
      (seed) => peer(settings, 3, seed, 2).megabits / peer(settings, 3, seed, 1).megabits,
    );
    return median(gains);
  });
}

export default async function () {
  console.log('\nThe build command on WiMAX (2304, 1152) at 2.5 dB');
  const sides = [1, 2].map((threads) => ['--backend=native', `--jobs=${threads}`]);
  const [one, two] = await compareBuilds(sides, [1_000_000, 6_000_000]);
  console.log(`  one thread ${one.toFixed(0)} Mb/s, two ${two.toFixed(0)}: ${(two / one).toFixed(2)} x`);
  if (process.env.AFF3CT) console.log(`  AFF3CT gains ${(await peerGain()).toFixed(2)} x`);
}
