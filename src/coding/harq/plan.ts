/** From a code and a scheme to the settings that all blocks of a HARQ simulation share. It refuses what no round could run. */
import { InputError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { range } from '../../support/lists.js';
import { plural } from '../../support/numbers.js';
import { informationSpans } from '../algebra/encoder.js';
import { type Channel, checkChannel, kindOf } from '../channels/channel.js';
import { inputValueCount } from '../channels/input-distribution.js';
import { withOwnInterleaver } from '../channels/interleaver.js';
import { withRingRatios } from '../channels/modulations/index.js';
import { weakBitWarnings } from '../codes/information.js';
import { type AnyCode, classify, classifyByRows } from '../codes/kinds.js';
import type { DecoderDesign } from '../decoders/design.js';
import type { DecoderOptions } from '../decoders/options.js';
import { designLink, type LinkSettings } from '../simulation/link.js';
import { MOST_TABLE_VALUES } from '../simulation/llr-source.js';
import { type FrameCost, frameCostOf } from '../simulation/simulate.js';
import { type Code, columnCount, edgeCount, sentCount } from '../structure/code.js';
import { recoverPunctured } from '../structure/recovery.js';
import { runsOf, spanFlags, spanLength } from '../structure/spans.js';
import { type HarqSettings, roundOf } from './round.js';
import { scheduleOf, type Scheme } from './schedule.js';

export interface HarqOptions extends Scheme {
  channel: Channel;
  decoder: DecoderOptions;
  seed?: number;
}

/** Of the code that a round decodes: all that has been sent so far. */
export interface RoundCode {
  sent: number;
  /** Those that are sent at least once. */
  distinctBits: number;
  decodedEdges: number;
}

export interface HarqPlan {
  settings: HarqSettings;
  k: number;
  rounds: RoundCode[];
  /** Of the last round, which is the dearest. */
  cost: FrameCost;
  warnings: string[];
}

type DesignedRound = LinkSettings & { design: DecoderDesign };

/** A table's marker takes one of a byte's values. */
const MOST_VALUES_IN_BYTE = 255;

export function checkHarqDecoder({ postProcessing }: DecoderOptions): void {
  if (!postProcessing) return;
  throw new InputError(
    "post-processing needs the sets of the decoder's graph, and each round has another graph; leave it out",
    'decoder.postProcessing',
  );
}

function binaryCode(anyCode: AnyCode, { components }: DecoderOptions): Code {
  const { kind, code } = components === 'map' ? classify(anyCode) : classifyByRows(anyCode);
  if (kind === 'nonbinary')
    throw new InputError('HARQ adds the LLRs of bits, so it needs a binary code', 'from');
  return code;
}

/** The first rounds can draw from a table for as long as no bit is repeated. Later decoders only have wider lanes. */
function tableOf(rounds: DesignedRound[]): HarqSettings['table'] {
  const [{ channel, design }] = rounds;
  const { lane } = design.arithmetic;
  const mostValues = inputValueCount(channel, design.input);
  const fits = mostValues <= (lane === 'i8' ? MOST_VALUES_IN_BYTE : MOST_TABLE_VALUES);
  // A quasi-uniform quantizer may lose its highest levels as the degrees grow.
  const isOneQuantizer = new Set(rounds.map((round) => JSON.stringify(round.design.input))).size === 1;
  const count = rounds.filter(({ code }) => code.repeated.length === 0).length;
  if (!fits || !isOneQuantizer || kindOf(channel).isAsymmetric || count === 0) return undefined;
  return { mostValues, lane, rounds: count };
}

function lostBitWarnings({ code }: LinkSettings, round: number): string[] {
  const isInformation = spanFlags(code.information ?? [], columnCount(code));
  const lost = recoverPunctured(code).lost.filter((bit) => isInformation[bit]).length;
  if (lost === 0) return [];
  return [
    `after transmission ${round + 1} no iterative decoder recovers ${plural(lost, 'information bit')}, so that round fails at any SNR`,
  ];
}

function roundCode({ code }: LinkSettings): RoundCode {
  const distinctBits = columnCount(code) - spanLength(code.punctured);
  return { sent: sentCount(code), distinctBits, decodedEdges: edgeCount(code) };
}

export function planHarq(anyCode: AnyCode, options: HarqOptions): HarqPlan {
  const { decoder, seed = 1 } = options;
  checkHarqDecoder(decoder);
  checkChannel(options.channel);
  const code = binaryCode(anyCode, decoder);
  const { mother, selections } = scheduleOf(code, options);
  const information = informationSpans(mother);
  const k = spanLength(information);
  if (k === 0) throw new InputError('the code has no information bits', 'from');
  const settings: HarqSettings = {
    mother: { ...mother, information },
    selections: selections.map(runsOf),
    channel: withRingRatios(withOwnInterleaver(code, options.channel), k / selections[0].length),
    decoder,
    seed,
  };
  const rounds = range(0, selections.length).map((round): DesignedRound => {
    const link = roundOf(settings, round).settings;
    return { ...link, design: designLink(link) };
  });
  const last = rounds[rounds.length - 1];
  const warnings = [
    ...rounds.flatMap(({ design }) => design.warnings),
    ...weakBitWarnings(last.code),
    ...rounds.flatMap(lostBitWarnings),
  ];
  return {
    settings: { ...settings, table: tableOf(rounds) },
    k,
    rounds: rounds.map(roundCode),
    cost: frameCostOf(last, last.design),
    warnings: [...new Set(warnings)],
  };
}

export const harqPlanJob = plainJob(
  'harq-plan',
  ({ code, options }: { code: AnyCode; options: HarqOptions }) => planHarq(code, options),
  import.meta.url,
);
