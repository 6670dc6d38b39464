/** The step `encode` against bit-exact vectors of TS 38.212. CRCs and segmentation are the user's job, and done here. */
import { expect, test } from 'vitest';
import { Project } from '../support/project.js';
import { readReference } from './folder.js';

const modulations: Record<number, string> = { 1: 'bpsk', 2: 'qpsk', 4: '16-qam', 6: '64-qam', 8: '256-qam' };
/** Clause 5.1, with the leading term. */
const generators: Record<string, number> = { '16': 0x11021, '24A': 0x1864cfb, '24B': 0x1800063 };

interface Block {
  /** The options of `standard`. */
  code: object;
  size: number;
  bitsPerSymbol: number;
  message: string;
  sent: string;
}

function vectorsOf<Vector>(name: string): Vector[] {
  return JSON.parse(readReference(`standards/nr-vectors/${name}.json`));
}

function bitsOf(hex: string, length: number) {
  return hex.replace(/./g, (digit) => parseInt(digit, 16).toString(2).padStart(4, '0')).slice(0, length);
}

function withCrc(bits: string, name: string) {
  const degree = parseInt(name);
  let remainder = 0;
  for (const bit of bits + '0'.repeat(degree)) {
    remainder = 2 * remainder + Number(bit);
    if (remainder >> degree) remainder ^= generators[name];
  }
  return bits + remainder.toString(2).padStart(degree, '0');
}

/** Blocks of the same code share a file. With `decodes`, the reference's bits must also give the messages back. */
async function expectBlocks(blocks: Block[], decodes: (block: Block) => boolean) {
  const keyOf = ({ code, bitsPerSymbol }: Block) => JSON.stringify([code, bitsPerSymbol]);
  const groups = [...new Set(blocks.map(keyOf))].map((key) => blocks.filter((block) => keyOf(block) === key));
  const linesOf = (group: Block[], part: 'message' | 'sent') =>
    group.map((block) => `${block[part]}\n`).join('');
  const project = new Project();
  const steps: Record<string, object> = {};
  groups.forEach((group, index) => {
    const common = { from: `code${index}`, modulation: modulations[group[0].bitsPerSymbol] };
    project.write(`${index}.txt`, linesOf(group, 'message'));
    steps[`code${index}`] = { use: 'standard', name: 'nr', ...group[0].code };
    steps[`encode${index}`] = { use: 'encode', path: `${index}.txt`, ...common };
    if (!decodes(group[0])) return;
    project.write(
      `${index}.llr`,
      linesOf(group, 'sent').replace(/[01]/g, (bit) => (bit === '0' ? '8 ' : '-8 ')),
    );
    steps[`decode${index}`] = {
      use: 'decode',
      path: `${index}.llr`,
      decoder: { rule: 'min-sum' },
      ...common,
    };
  });
  project.write('spec.yaml', JSON.stringify({ version: 1, steps }));
  const build = await project.build();
  expect(build.code, build.stderr).toBe(0);
  groups.forEach((group, index) => {
    const name = keyOf(group[0]);
    expect(build.steps[`code${index}`].result.circulantSize, name).toBe(group[0].size);
    expect(project.read(`results/spec/encode${index}/sent.txt`), name).toBe(linesOf(group, 'sent'));
    if (!decodes(group[0])) return;
    expect(project.read(`results/spec/decode${index}/messages.txt`), name).toBe(linesOf(group, 'message'));
  });
}

test('both base graphs give the mother codewords at all 51 lifting sizes', async () => {
  type Vector = Record<'base_graph' | 'z' | 'k_prime' | 'n', number> & Record<'input' | 'output', string>;
  const blocks = vectorsOf<Vector>('mother-codewords').map((vector) => ({
    code: { baseGraph: vector.base_graph, size: vector.z },
    size: vector.z,
    bitsPerSymbol: 1,
    message: bitsOf(vector.input, vector.k_prime),
    sent: bitsOf(vector.output, vector.n),
  }));
  expect(blocks).toHaveLength(102);
  await expectBlocks(blocks, () => false);
});

test('single code blocks have their fillers, repetition and interleaving', async () => {
  type Vector = Record<'base_graph' | 'z' | 'k_prime' | 'qm' | 'e' | 'input_bits', number> &
    Record<'input' | 'output', string> & { attach_crc24b: boolean };
  const blocks = vectorsOf<Vector>('code-blocks').map((vector) => {
    const input = bitsOf(vector.input, vector.input_bits);
    return {
      code: { baseGraph: vector.base_graph, k: vector.k_prime, n: vector.e },
      size: vector.z,
      bitsPerSymbol: vector.qm,
      message: vector.attach_crc24b ? withCrc(input, '24B') : input,
      sent: bitsOf(vector.output, vector.e),
    };
  });
  expect(blocks).toHaveLength(5);
  // The two shortest send too few bits for a decoder to recover the punctured ones.
  await expectBlocks(blocks, ({ sent }) => sent.length > 100);
});

interface TransportBlock extends Record<'a' | 'g' | 'qm', number> {
  input: string;
  outputs: { rv: number; bits: string }[];
  derived: { tb_crc: string; base_graph: number; z: number; k_prime: number; e: number[] };
}

function codeBlocksOf({ a, g, qm, input, outputs, derived }: TransportBlock): Block[] {
  const payload = withCrc(bitsOf(input, a), derived.tb_crc);
  const share = payload.length / derived.e.length;
  return outputs.flatMap(({ rv, bits }) => {
    let rest = bitsOf(bits, g);
    return derived.e.map((n, index) => {
      const part = payload.slice(index * share, (index + 1) * share);
      const sent = rest.slice(0, n);
      rest = rest.slice(n);
      return {
        code: { baseGraph: derived.base_graph, k: derived.k_prime, n, redundancyVersion: rv },
        size: derived.z,
        bitsPerSymbol: qm,
        message: derived.e.length > 1 ? withCrc(part, '24B') : part,
        sent,
      };
    });
  });
}

test.each([
  ['transport-blocks', 27],
  ['transport-blocks-rv', 80],
])('every code block of %s is ours, at each redundancy version', async (name, count) => {
  const blocks = vectorsOf<TransportBlock>(name).flatMap(codeBlocksOf);
  expect(blocks).toHaveLength(count);
  // Later versions decode alone only at low rates.
  const decodes = ({ code, message, sent }: Block) =>
    (code as { redundancyVersion: number }).redundancyVersion === 0 || sent.length > 5 * message.length;
  await expectBlocks(blocks, decodes);
});
