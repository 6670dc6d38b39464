// The bits of every transmission, against encoders that others wrote to 3GPP TS 38.212.
import { expect, test } from 'vitest';
import { planHarq } from '../../src/coding/harq/plan.js';
import { interleaved } from '../../src/coding/harq/round.js';
import { positionsOf } from '../../src/coding/structure/spans.js';
import { createEncoder, type Modulation, standardCode, type HarqTransmission } from '../../src/index.js';
import { sum } from '../../src/support/lists.js';
import { readReference } from './folder.js';

interface TransportBlock {
  source: string;
  a: number;
  qm: number;
  input: string;
  derived: { tb_crc: '16' | '24A'; base_graph: 1 | 2; k_prime: number; e: number[] };
  outputs: { rv: number; bits: string }[];
}

interface CodeBlock {
  source: string;
  base_graph: 1 | 2;
  qm: number;
  e: number;
  rv: number;
  attach_crc24b: boolean;
  input_bits: number;
  input: string;
  output: string;
}

const modulations: Record<number, Modulation> = {
  1: 'bpsk',
  2: 'qpsk',
  4: '16-qam',
  6: '64-qam',
  8: '256-qam',
};
/** Clause 5.1: each CRC's length, and its polynomial without the highest term. */
const crcs = { 16: [16, 0x1021], '24A': [24, 0x864cfb], '24B': [24, 0x800063] };

const vectorsOf = <Vector>(name: string): Vector[] =>
  JSON.parse(readReference(`standards/nr-vectors/${name}.json`));

function bitsOf(hex: string, length: number) {
  return Array.from({ length }, (_, bit) => (parseInt(hex[bit >> 2], 16) >> (3 - (bit % 4))) & 1);
}

function withCrc(bits: number[], name: keyof typeof crcs) {
  const [length, polynomial] = crcs[name];
  let register = 0;
  for (const bit of bits) {
    const feedback = (register >> (length - 1)) ^ bit;
    register = ((register << 1) & ((1 << length) - 1)) ^ (feedback * polynomial);
  }
  return [...bits, ...Array.from({ length }, (_, bit) => (register >> (length - 1 - bit)) & 1)];
}

/** The code is asked for at rate 1, so nearly all that is sent lies beyond it. With fading even QPSK is interleaved. */
function bitsOnAir(message: number[], baseGraph: 1 | 2, qm: number, transmissions: HarqTransmission[]) {
  const k = message.length;
  const { settings } = planHarq(standardCode({ name: 'nr', k, n: k, baseGraph }), {
    transmissions,
    channel: { kind: 'rayleigh', modulation: modulations[qm] },
    decoder: { rule: 'min-sum' },
  });
  const word = createEncoder(settings.mother).encode(message);
  return settings.selections.map((runs) =>
    interleaved(positionsOf(runs), k, settings.channel)
      .map((column) => word[column])
      .join(''),
  );
}

test.for(vectorsOf<CodeBlock>('code-blocks'))('the code block $source', (vector) => {
  const payload = bitsOf(vector.input, vector.input_bits);
  const message = vector.attach_crc24b ? withCrc(payload, '24B') : payload;
  const sent = bitsOnAir(message, vector.base_graph, vector.qm, [
    { n: vector.e, redundancyVersion: vector.rv },
  ]);
  expect(sent).toEqual([bitsOf(vector.output, vector.e).join('')]);
});

test.for(['transport-blocks-rv', 'transport-blocks'].flatMap((name) => vectorsOf<TransportBlock>(name)))(
  'each redundancy version of the transport block of $a bits',
  ({ a, qm, input, derived, outputs }) => {
    const whole = withCrc(bitsOf(input, a), derived.tb_crc);
    const share = whole.length / derived.e.length;
    const blocks = derived.e.map((n, block) => {
      const part = whole.slice(block * share, (block + 1) * share);
      const transmissions = outputs.map(({ rv }) => ({ n, redundancyVersion: rv }));
      return bitsOnAir(
        derived.e.length > 1 ? withCrc(part, '24B') : part,
        derived.base_graph,
        qm,
        transmissions,
      );
    });
    expect(outputs.map((_, round) => blocks.map((rounds) => rounds[round]).join(''))).toEqual(
      outputs.map(({ bits }) => bitsOf(bits, sum(derived.e)).join('')),
    );
  },
);
