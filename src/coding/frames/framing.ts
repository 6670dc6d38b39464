/**
 * Where a user's bits stand in a code: which columns carry the message, and which column each bit of a frame is. The
 * graph and the order are those of a simulation, with one difference. A simulation leaves out a standard's interleaver
 * where it cannot change the error rate, as with BPSK and QPSK on AWGN. Real bits always pass through it.
 */
import { InputError } from '../../support/errors.js';
import type { Channel } from '../channels/channel.js';
import { linkParts, sendingOrder } from '../channels/interleaver.js';
import { constellationOf } from '../channels/modulations/index.js';
import { decoderGraph } from '../codes/decoder-graph.js';
import { weakBitWarnings } from '../codes/information.js';
import { type Code, sentCount } from '../structure/code.js';
import { positionsOf, type Span, spanLength, spansOf } from '../structure/spans.js';

export type FramingOptions = Pick<Channel, 'modulation' | 'interleaver'>;

export interface Framing {
  /** The decoder's graph, which has no shortened bits. */
  graph: Code;
  /** The graph's column of each bit of the message, and of each bit that is sent. */
  messageColumns: number[];
  sentColumns: number[];
}

/** What a result says about the frames. */
export interface FramingFacts extends Required<FramingOptions> {
  k: number;
  sent: number;
  /** In the columns of the whole matrix. */
  informationBits: Span[];
  warnings: string[];
}

function orderWarnings(code: Code, given: FramingOptions, channel: Channel): string[] {
  const { name, bitsPerSymbol } = constellationOf(channel);
  const sent = sentCount(code);
  const warnings: string[] = [];
  if (bitsPerSymbol > 2 && !given.interleaver && !code.interleaver)
    warnings.push(`the code names no interleaver, so ${name} changes nothing; \`interleaver\` chooses one`);
  if (sent % bitsPerSymbol !== 0)
    warnings.push(`${sent} bits are no whole number of ${name} symbols, so the last symbol is not full`);
  const wraps = (code.firstSent ?? 0) > (code.punctured[0]?.[1] ?? 0);
  if (code.interleaver === 'nr' && channel.interleaver === 'none' && wraps)
    warnings.push(
      'the bits go by column, and not from the start of the redundancy version; ' +
        '`interleaver: nr` with bpsk gives the order of rate matching, without interleaving',
    );
  return warnings;
}

export function framingOf(code: Code, given: FramingOptions): { framing: Framing; facts: FramingFacts } {
  const { modulation = 'bpsk', interleaver = code.interleaver ?? 'none' } = given;
  const decoded = decoderGraph(code);
  const { code: graph, channel } = linkParts(code, decoded, { kind: 'awgn', modulation, interleaver });
  const information = graph.information ?? [];
  const [k, sent] = [spanLength(information), sentCount(graph)];
  if (k === 0 || sent === 0)
    throw new InputError(`the code has ${k} information bits and sends ${sent}`, 'from');
  const messageColumns = positionsOf(information);
  const informationBits = spansOf(messageColumns.map((column) => decoded.originalColumns[column]));
  const warnings = [
    ...orderWarnings(code, given, channel),
    ...weakBitWarnings({ ...code, information: informationBits }),
  ];
  return {
    framing: { graph, messageColumns, sentColumns: [...sendingOrder(graph, channel)] },
    facts: { k, sent, informationBits, modulation, interleaver, warnings },
  };
}
