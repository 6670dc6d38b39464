/** Wrong frames: drawn again from their numbers, and decoded again with an eye on every iteration. */
import type { Job } from '../../support/job.js';
import { significant } from '../../support/numbers.js';
import { createDecoder, type Decoder } from '../decoders/decoder.js';
import { ruleOf } from '../decoders/rules/index.js';
import { listedSets } from '../sets/set-list.js';
import type { Code } from '../structure/code.js';
import { listAt, type TannerGraph, tannerGraph } from '../structure/tanner.js';
import { runBlock } from './block.js';
import { Link, type LinkSettings } from './link.js';

/** Columns are those of the decoder's graph. */
export interface ErrorPattern {
  /** Wrong bits, information or not, and the checks that they leave unsatisfied. */
  a: number;
  b: number;
  wrongBits: number[];
}

export interface FailedFrame extends ErrorPattern {
  point: number;
  frame: number;
  /** The codeword, as a text of 0 and 1. */
  word: string;
  /** As the decoder took them: quantized, if it quantizes. Signs alone for a decoder that takes no more. */
  llrs: number[];
}

function errorPattern(graph: TannerGraph, isWrong: (column: number) => boolean): ErrorPattern {
  const wrongBits: number[] = [];
  const unsatisfied = new Set<number>();
  for (let column = 0; column < graph.variables; column++) {
    if (!isWrong(column)) continue;
    wrongBits.push(column);
    for (const check of listAt(graph.checksOfVariable, column))
      if (unsatisfied.has(check)) unsatisfied.delete(check);
      else unsatisfied.add(check);
  }
  return { a: wrongBits.length, b: unsatisfied.size, wrongBits };
}

export const captureJob: Job<
  LinkSettings,
  { link: Link; graph: TannerGraph },
  { point: number; frame: number },
  FailedFrame
> = {
  name: 'capture-frame',
  prepare: async (settings) => ({ link: await Link.create(settings), graph: tannerGraph(settings.code) }),
  run({ link, graph }, { point, frame }) {
    runBlock(link, { point, firstFrame: frame, frames: 1, frameErrors: 1 });
    const { word } = link.drawFrame(frame);
    const unit = link.design.arithmetic.alphabet?.unit ?? 1;
    return {
      point,
      frame,
      ...errorPattern(graph, (column) => link.posteriors[column] < 0 !== word[column] < 0),
      word: Array.from(word, (bit) => -bit + 0).join(''),
      // Nine digits name a float32 exactly.
      llrs: Array.from(link.channel, (value) =>
        significant(value * unit, link.design.input === 'float' ? 9 : 15),
      ),
    };
  },
};

export interface Replay extends ErrorPattern {
  point: number;
  frame: number;
  /** Whether every information bit ended right. */
  isCorrected: boolean;
  /** The (a, b) class after each iteration. */
  trajectory: [a: number, b: number][];
}

export const replayJob: Job<
  Pick<LinkSettings, 'code' | 'decoder' | 'sets'>,
  { code: Code; decoder: Decoder; graph: TannerGraph; tiesAreErrors: boolean },
  FailedFrame,
  Replay
> = {
  name: 'replay-frame',
  prepare: async ({ code, decoder, sets }) => ({
    code,
    decoder: await createDecoder(code, decoder, sets && listedSets(sets)),
    graph: tannerGraph(code),
    tiesAreErrors: ruleOf(decoder).takes === 'erasures',
  }),
  run({ code, decoder, graph, tiesAreErrors }, { point, frame, word, llrs }) {
    // With the all-zero word a tie would always be right, so there it counts as wrong, as an erasure does.
    const isTieWrong = tiesAreErrors || !word.includes('1');
    const patternOf = (posteriors: Float64Array): ErrorPattern =>
      errorPattern(
        graph,
        (column) =>
          (posteriors[column] === 0 && isTieWrong) || posteriors[column] < 0 !== (word[column] === '1'),
      );
    const trajectory: Replay['trajectory'] = [];
    const { posteriors } = decoder.decode(llrs, (sofar) => {
      const { a, b } = patternOf(sofar);
      trajectory.push([a, b]);
    });
    const pattern = patternOf(posteriors);
    const isInformation = (column: number): boolean =>
      (code.information ?? []).some(([start, end]) => column >= start && column < end);
    return { point, frame, isCorrected: !pattern.wrongBits.some(isInformation), ...pattern, trajectory };
  },
};
