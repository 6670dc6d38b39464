/** What became of the frames of a file, and the signs that its LLRs are not what the decoder takes them for. */
import type { DecodedFrames, LlrCounts } from '../../coding/frames/frame-decoder.js';
import { grouped, plural } from '../../support/numbers.js';

/** A result is held in memory, so beyond this only the CSV file lists the frames. */
export const MOST_LISTED_FRAMES = 100_000;

export const FRAME_HEADINGS = 'frame,isCodeword,iterations\n';

/** How the first frames decode with the other sign, beside how they did with the one that was asked for. */
export interface SignTrial {
  frames: number;
  codewords: number;
  codewordsAsGiven: number;
}

type Outcomes = Omit<DecodedFrames, 'messages'>;

export class DecodingTally {
  readonly frames: { isCodeword: boolean; iterations: number }[] = [];
  frameCount = 0;
  codewords = 0;
  iterations = 0;
  private guessed = 0;
  private readonly llrCounts: LlrCounts = { negative: 0, saturated: 0, vanishing: 0 };

  /** Gives the frames' lines of the CSV file. Frames count from 1, as the lines of the messages do. */
  add({ isCodeword, iterations, guessed, llrCounts }: Outcomes): string {
    let lines = '';
    for (let index = 0; index < iterations.length; index++) {
      this.frameCount++;
      this.codewords += isCodeword[index];
      this.iterations += iterations[index];
      if (this.frames.length < MOST_LISTED_FRAMES)
        this.frames.push({ isCodeword: isCodeword[index] === 1, iterations: iterations[index] });
      lines += `${this.frameCount},${isCodeword[index]},${iterations[index]}\n`;
    }
    this.guessed += guessed;
    for (const name of ['negative', 'saturated', 'vanishing'] as const)
      this.llrCounts[name] += llrCounts[name];
    return lines;
  }

  /** @param sent The LLRs of a frame. */
  warnings(sent: number): string[] {
    const { frameCount, codewords, guessed } = this;
    const { negative, saturated, vanishing } = this.llrCounts;
    const values = frameCount * sent;
    const failed = frameCount - codewords;
    const failedUnlisted = failed - this.frames.filter(({ isCodeword }) => !isCodeword).length;
    return [
      failed > 0 &&
        codewords > 0 &&
        `${grouped(failed)} of ${grouped(frameCount)} frames ended in no codeword, so their messages may be wrong`,
      failedUnlisted > 0 &&
        `${grouped(failedUnlisted)} of the failed frames lie beyond the ${grouped(MOST_LISTED_FRAMES)} that a result lists; only the CSV file of frames has all`,
      guessed > 0 &&
        `in ${plural(guessed, 'codeword')} a quarter of the message or more has the LLR 0 after decoding, and was only taken for zeros`,
      negative === 0 &&
        'no LLR is negative, so unless every frame is the same bit throughout, these are hard bits, probabilities or unsigned numbers',
      2 * saturated > values &&
        "most LLRs saturate; a smaller `scale`, or a larger step or more bits in the decoder's quantizer, may do better",
      2 * vanishing > values &&
        "the decoder's quantizer rounds most LLRs to 0; a larger `scale` or a smaller step may do better",
    ].filter((warning) => warning !== false);
  }
}

export function signWarnings(
  { codewords }: DecodingTally,
  trial: SignTrial | undefined,
  isOpposite: boolean,
): string[] {
  if (!trial) return [];
  const tried = trial.frames === 1 ? 'the first frame' : `the first ${trial.frames} frames`;
  const state = `${codewords === 0 ? 'no frame' : 'less than half of the frames'} ended in a codeword`;
  const remedy = isOpposite
    ? 'a positive LLR seems to mean bit 0, so leave out `oppositeSign`'
    : 'a positive LLR seems to mean bit 1, so give `oppositeSign: true`';
  if (trial.codewords > trial.codewordsAsGiven)
    return [`${state}, but the opposite sign would decode ${trial.codewords} of ${tried}; ${remedy}`];
  if (codewords > 0) return [];
  return [
    `${state}, and the other sign does not help on ${tried}; check the code, \`modulation\`, \`interleaver\`, \`scale\` and the SNR`,
  ];
}

export function complementWarning(isOpposite: boolean): string {
  return (
    'the all-ones word is a codeword of this code, or next to one, so LLRs of the wrong sign decode too, to the complement of the bits sent; ' +
    `a positive LLR was taken for bit ${Number(isOpposite)}, which only a known message or a CRC can confirm`
  );
}
