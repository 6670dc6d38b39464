import { linkParts } from '../../src/coding/channels/interleaver.js';
import { PlainDecoder } from '../../src/coding/decoders/plain-decoder.js';
import { runBlock } from '../../src/coding/simulation/block.js';
import { Link } from '../../src/coding/simulation/link.js';
import { positionsOf } from '../../src/coding/structure/spans.js';
import { type Channel, type Code, decoderGraph, type DecoderOptions } from '../../src/index.js';
import { range, sum } from '../../src/support/lists.js';

/** The link that a simulation runs. */
export async function linkOf(code: Code, decoder: DecoderOptions, channel: Channel = { kind: 'awgn' }) {
  const sending = linkParts(code, decoderGraph(code), channel);
  const links = await Link.forLongWork({ ...sending, decoder, codeword: 'random', seed: 1 });
  return links.run((link) => link);
}

/** The tallies of the same frames, from the kernel and from the plain decoder. */
export function fastAndPlain(link: Link, point: number, frames: number) {
  const { code } = link.settings;
  const { total } = runBlock(link, { point, firstFrame: 125, frames, frameErrors: Infinity });
  const plain = new PlainDecoder(code, link.design);
  const outcomes = range(125, 125 + frames).map((frame) => {
    const { word } = link.drawFrame(frame);
    const { posteriors, iterations } = plain.decode(link.channel, { lookup: link.design.lookups?.[0] });
    const wrong = positionsOf(code.information!).filter((bit) => posteriors[bit] < 0 !== word[bit] < 0);
    return { iterations, bitErrors: wrong.length };
  });
  return {
    fast: { iterations: total.iterations, bitErrors: total.bitErrors },
    plain: {
      iterations: sum(outcomes.map(({ iterations }) => iterations)),
      bitErrors: sum(outcomes.map(({ bitErrors }) => bitErrors)),
    },
  };
}
