// The SIMD simulation against the same work in plain TypeScript: typed arrays, the two-minima form of
// min-sum, the polar method for noise, and the same encoder.
import { decoderInput, designDecoder } from '../dist/coding/decoders/design.js';
import { PlainDecoder } from '../dist/coding/decoders/plain-decoder.js';
import { columnCount, createEncoder, Random } from '../dist/index.js';
import { median, ourSimulation, sixBit, wimax } from './support.js';

function fillNormal(samples, random) {
  for (let at = 0; at < samples.length;) {
    const x = random.word() / 2 ** 31 - 1;
    const y = random.word() / 2 ** 31 - 1;
    const square = x * x + y * y;
    if (square >= 1 || square === 0) continue;
    const scale = Math.sqrt((-2 * Math.log(square)) / square);
    samples[at++] = x * scale;
    samples[at++] = y * scale;
  }
}

function plainSimulation(code, options, ebn0Db) {
  const design = designDecoder(code, options);
  const decoder = new PlainDecoder(code, design);
  const { information, encode } = createEncoder(code);
  const random = new Random(1);
  const mean = (4 * 10 ** (ebn0Db / 10) * information.length) / columnCount(code);
  const deviation = Math.sqrt(2 * mean);
  const [message, llrs] = [new Uint8Array(information.length), new Float64Array(columnCount(code))];
  let [frames, frameErrors] = [0, 0];
  return (seconds) => {
    const [started, before] = [performance.now(), frames];
    for (; performance.now() - started < 1000 * seconds; frames++) {
      for (let bit = 0; bit < message.length; bit++) message[bit] = random.word() & 1;
      const word = encode(message);
      fillNormal(llrs, random);
      for (let bit = 0; bit < llrs.length; bit++)
        llrs[bit] = decoderInput((1 - 2 * word[bit]) * mean + deviation * llrs[bit], design.input);
      const { posteriors } = decoder.decode(llrs);
      frameErrors += Number(information.some((bit) => Number(posteriors[bit] < 0) !== word[bit]));
    }
    return {
      megabits: ((frames - before) * message.length) / (performance.now() - started) / 1000,
      frames,
      frameErrors,
    };
  };
}

export default async function () {
  console.log(
    '\nWiMAX (2304, 1152), 6-bit layered offset min-sum, 10 iterations, no early stop, 1.5 dB, one thread',
  );
  const decoder = { ...sixBit, iterations: 10, earlyStop: false };
  const sides = {
    SIMD: await ourSimulation(wimax(), decoder, 1.5),
    plain: plainSimulation(wimax(), decoder, 1.5),
  };
  const rounds = [0, 1, 2].map(() => Object.values(sides).map((measure) => measure(1)));
  const speeds = Object.keys(sides).map((name, side) => {
    const speed = median(rounds.map((round) => round[side].megabits));
    const { frameErrors, frames } = rounds.at(-1)[side];
    console.log(
      `  ${name.padEnd(6)} ${speed.toFixed(2).padStart(7)} Mb/s, FER ${(frameErrors / frames).toFixed(3)}`,
    );
    return speed;
  });
  console.log(`  ratio ${(speeds[0] / speeds[1]).toFixed(0)} (target 50)`);
}
