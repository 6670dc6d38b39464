import { expect, test } from 'vitest';
import { noiseLevel } from '../../src/coding/channels/channel.js';
import { sendingOrder } from '../../src/coding/channels/interleaver.js';
import { Modem } from '../../src/coding/channels/modem.js';
import { decoderInput } from '../../src/coding/decoders/design.js';
import { graphRate } from '../../src/coding/simulation/llr-source.js';
import type { Link } from '../../src/coding/simulation/link.js';
import { type Channel, type Code, type DecoderOptions, matchRate, standardCode } from '../../src/index.js';
import { ModuleBuilder } from '../../src/kernels/module-builder.js';
import { addNormalNoise } from '../../src/kernels/normal-noise.js';
import { RandomKernel } from '../../src/kernels/random-kernel.js';
import { range } from '../../src/support/lists.js';
import { regularCode } from '../support/codes.js';
import { linkOf } from '../support/frames.js';
import { backEnds, isNativeSuite, toolchainFor, withToolchain } from '../support/targets.js';

async function normalsOf(point: number, frame: number, count: number) {
  const module = new ModuleBuilder();
  const random = new RandomKernel(module);
  const noise = addNormalNoise(module, random, count);
  module.export('draw', ['f64'], (code, number) => {
    random.seed(code, number, 0);
    noise.draw(code);
  });
  const instance = await module.instantiate();
  noise.tune(instance, 0, 1);
  random.streamIn(instance).set([1, point]);
  instance.functions.draw(frame);
  return instance.view(Float32Array, noise.address, count);
}

/** The frame's LLRs from the modem in double precision, and from the kernel. */
async function bothLlrs(link: Link, point: number, frame: number) {
  const { code, channel } = link.settings;
  link.tune(point);
  const { word } = link.drawFrame(frame);
  const order = sendingOrder(code, channel);
  const modem = new Modem(channel, order.length);
  const normals = await normalsOf(point, frame, modem.normalsNeeded + modem.bits.length - order.length);
  modem.bits.forEach((_, sent) => {
    const filler = normals[modem.normalsNeeded + sent - order.length];
    modem.bits[sent] = sent < order.length ? -word[order[sent]] : Number(filler < 0);
  });
  modem.transmit(normals, noiseLevel(channel, point, graphRate(code)).sigma);
  const sums = new Float64Array(word.length);
  order.forEach((column, sent) => (sums[column] += modem.llrs[sent]));
  return { plain: [...sums], fast: [...link.channel] };
}

const nr = standardCode({ name: 'nr', k: 400, n: 803 });
const repeated = matchRate(regularCode(31), { n: 601 });
const float: DecoderOptions = { rule: 'min-sum' };
const links: [Code, Channel][] = [
  [nr, { kind: 'awgn', modulation: '256-qam' }],
  [nr, { kind: 'rayleigh', modulation: '64-qam', demapper: 'max-log' }],
  [nr, { kind: 'rayleigh' }],
  [nr, { kind: 'awgn', modulation: '8-psk', interleaver: 'random' }],
  [nr, { kind: 'rayleigh', modulation: '32-apsk', interleaver: 'dvb' }],
  [repeated, { kind: 'awgn', modulation: '16-qam' }],
  [repeated, { kind: 'rayleigh', modulation: 'qpsk' }],
  [repeated, { kind: 'awgn' }],
];

test.each(links.map(([code, channel]) => [channel, code] as const))(
  'the demapper is the modem: %j',
  async (channel, code) => {
    const link = await linkOf(code, float, channel);
    for (const point of [-5, 6, 14, 40]) {
      const { plain, fast } = await bothLlrs(link, point, 131);
      // Beyond 144 the kernel takes the max-log LLR.
      const isNear = (llr: number, bit: number) =>
        Math.abs(llr - fast[bit]) <= 2e-4 + 2e-5 * Math.abs(llr) + (Math.abs(llr) > 100 ? 1.4 : 0);
      expect(plain.filter((llr, bit) => !isNear(llr, bit))).toEqual([]);
    }
  },
);

test.each<DecoderOptions>([
  { rule: 'min-sum', quantizer: { kind: 'uniform', bits: 5, step: 0.3 } },
  { rule: 'min-sum', quantizer: { kind: 'uniform', bits: 10, step: 0.1 } },
  { rule: 'min-sum', quantizer: { kind: 'twos-complement', integerBits: 3, fractionBits: 1 } },
  { rule: 'min-sum', quantizer: { kind: 'quasi-uniform', bits: 5, step: 0.5, growth: 1.5 } },
  { rule: 'gallager-b' },
])('the kernel quantizes as the plain quantizer does: %j', async (decoder) => {
  const link = await linkOf(regularCode(100), decoder, { kind: 'awgn', modulation: '64-qam' });
  const { plain, fast } = await bothLlrs(link, 15, 7);
  expect(fast.map((value) => value + 0)).toEqual(plain.map((llr) => decoderInput(llr, link.design.input)));
});

test.for(backEnds.slice(1))('%s draws the same bits as WebAssembly', async (backEnd, context) => {
  const toolchains = [await toolchainFor(context, 'wasm'), await toolchainFor(context, backEnd)];
  const sixBit: DecoderOptions = { rule: 'min-sum', quantizer: { kind: 'uniform', bits: 6, step: 0.5 } };
  const some: [Code, Channel, DecoderOptions][] = [
    [repeated, { kind: 'rayleigh', modulation: '16-qam', interleaver: 'nr' }, float],
    [regularCode(31), { kind: 'awgn' }, sixBit],
  ];
  const more = links.map(([code, channel], index): (typeof some)[0] => [
    code,
    channel,
    index % 2 ? sixBit : float,
  ]);
  for (const [code, channel, decoder] of isNativeSuite ? [...some, ...more] : some) {
    const drawn = [];
    for (const toolchain of toolchains) {
      const link = await withToolchain(toolchain, () => linkOf(code, decoder, channel));
      link.tune(3);
      drawn.push(range(120, 160).map((frame) => [link.drawFrame(frame).word.join(), link.channel.join()]));
    }
    expect(drawn[1]).toEqual(drawn[0]);
  }
});
