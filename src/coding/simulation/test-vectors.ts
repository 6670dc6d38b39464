/** Frames with every value that a hardware decoder should reproduce. The noise is that of a simulation's first frames. */
import { blockDegrees } from '../../support/block-matrix.js';
import type { Job } from '../../support/job.js';
import { largest } from '../../support/lists.js';
import { createEncoder, type Encoder } from '../algebra/encoder.js';
import { linkParts } from '../channels/interleaver.js';
import { decoderGraph } from '../codes/decoder-graph.js';
import { createDecoder, type Decoder } from '../decoders/decoder.js';
import { decoderInput, type DecoderDesign, designDecoder } from '../decoders/design.js';
import { limitsOf } from '../decoders/quantizer.js';
import type { Code } from '../structure/code.js';
import { positionsOf } from '../structure/spans.js';
import { Link, type LinkSettings } from './link.js';

/** All values are integers, one for each column of the whole matrix. */
export interface TestVector {
  message: Uint8Array;
  codeword: Uint8Array;
  llrs: Int32Array;
  /** After each iteration. A decoder that takes only signs gives only signs. */
  posteriors: Int32Array[];
  isCodeword: boolean;
}

/** Wide enough for every value that the decoder can give, so that widths do not depend on the noise. */
export function widthsOf(
  code: Code,
  { input, arithmetic }: DecoderDesign,
): { llrBits: number; posteriorBits: number } {
  if (typeof input === 'string' || !arithmetic.alphabet) return { llrBits: 2, posteriorBits: 2 };
  const [channel, message] = [input, arithmetic.alphabet].map((alphabet) => limitsOf(alphabet)[1]);
  const exactSum = channel + largest(blockDegrees(code)) * (message + Number(input.isAsymmetric));
  const bitsFor = (highest: number): number => 33 - Math.clz32(highest);
  return { llrBits: bitsFor(channel), posteriorBits: bitsFor(arithmetic.posteriorLimits?.[1] ?? exactSum) };
}

interface Source {
  code: Code;
  design: DecoderDesign;
  link: Link;
  originalColumns: number[];
  encoder: Encoder;
  decoder: Decoder;
}

export const testVectorJob: Job<
  Omit<LinkSettings, 'codeword'>,
  Source,
  { point: number; frame: number },
  TestVector
> = {
  name: 'test-vector',
  async prepare(settings) {
    const { code, decoder } = settings;
    const design = designDecoder(code, decoder);
    const graph = decoderGraph(code);
    const sending = linkParts(code, graph, settings.channel);
    const link = await Link.create({ ...settings, ...sending, codeword: 'random' });
    return {
      code,
      design,
      link,
      originalColumns: graph.originalColumns,
      encoder: createEncoder(code),
      decoder: await createDecoder(code, decoder),
    };
  },
  run({ code, design, link, originalColumns, encoder, decoder }, { point, frame }) {
    link.tune(point);
    const { word } = link.drawFrame(frame);
    const message = Uint8Array.from(
      positionsOf(link.settings.code.information ?? []),
      (column) => -word[column],
    );
    const codeword = encoder.encode(message);
    const received = new Float64Array(codeword.length);
    for (const [start, end] of code.shortened) received.fill(Infinity, start, end);
    const unit = link.design.arithmetic.alphabet?.unit ?? 1;
    originalColumns.forEach((column, index) => (received[column] = link.channel[index] * unit));
    const posteriors: Int32Array[] = [];
    const { isCodeword } = decoder.decode(received, (values) =>
      posteriors.push(new Int32Array(typeof design.input === 'string' ? values.map(Math.sign) : values)),
    );
    const llrs = Int32Array.from(received, (llr) => decoderInput(llr, design.input));
    return { message, codeword, llrs, posteriors, isCodeword };
  },
};
