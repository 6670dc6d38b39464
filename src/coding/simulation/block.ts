/**
 * A block is a run of consecutive frames at one point, and the task of a simulation. Its tallies are those of the
 * frames in order, whichever slot decoded each and whenever it ended, so a point may be split into blocks in any way.
 */
import type { OnFastestBackend } from '../../kernels/index.js';
import type { Job } from '../../support/job.js';
import type { DecoderDesign } from '../decoders/design.js';
import { type FrameOutcomes, Link, type LinkSettings } from './link.js';
import { NonbinaryLink } from './nonbinary-link.js';

/** Takes frames from message to error count. */
export interface BlockLink {
  readonly design: DecoderDesign;
  tune(point: number): void;
  /** Decodes at least one frame. It may stop before the last, and need not go on once so many are wrong. */
  decodeFrames(firstFrame: number, frames: number, wrongFrames: number): FrameOutcomes;
}

/** Totals over the frames from some first one on. */
export interface Tally {
  frames: number;
  frameErrors: number;
  bitErrors: number;
  /** The sum over frames of the square of their bit errors. */
  squaredBitErrors: number;
  /** Frame errors in which every check held. */
  undetectedErrors: number;
  iterations: number;
  saturatedLlrs: number;
  zeroLlrs: number;
}

export const emptyTally: Readonly<Tally> = {
  frames: 0,
  frameErrors: 0,
  bitErrors: 0,
  squaredBitErrors: 0,
  undetectedErrors: 0,
  iterations: 0,
  saturatedLlrs: 0,
  zeroLlrs: 0,
};

export function addTallies(left: Tally, right: Tally): Tally {
  const total = { ...left };
  for (const field of Object.keys(total) as (keyof Tally)[]) total[field] += right[field];
  return total;
}

export interface BlockRequest {
  point: number;
  firstFrame: number;
  frames: number;
  /** The block ends with the frame that gives it this many frame errors. */
  frameErrors: number;
}

export interface BlockResult {
  total: Tally;
  /** The tally up to and including each wrong frame, so that a point can end exactly on one. */
  atErrors: Tally[];
}

export function runBlock(
  link: BlockLink,
  { point, firstFrame, frames, frameErrors }: BlockRequest,
): BlockResult {
  const block: BlockResult = { total: { ...emptyTally }, atErrors: [] };
  const { total } = block;
  // What peeling leaves unknown, it knows to be unknown.
  const mayMissErrors = link.design.input !== 'erasure';
  link.tune(point);
  while (total.frames < frames && total.frameErrors < frameErrors) {
    const outcomes = link.decodeFrames(
      firstFrame + total.frames,
      frames - total.frames,
      frameErrors - total.frameErrors,
    );
    for (let frame = 0; frame < outcomes.frames && total.frameErrors < frameErrors; frame++)
      addFrame(block, outcomes, frame, mayMissErrors);
  }
  return block;
}

function addFrame(
  { total, atErrors }: BlockResult,
  outcomes: FrameOutcomes,
  frame: number,
  mayMissErrors: boolean,
): void {
  total.frames++;
  total.iterations += outcomes.iterations[frame];
  total.saturatedLlrs += outcomes.saturatedLlrs[frame];
  total.zeroLlrs += outcomes.zeroLlrs[frame];
  const bitErrors = outcomes.bitErrors[frame];
  if (bitErrors === 0) return;
  total.frameErrors++;
  total.bitErrors += bitErrors;
  total.squaredBitErrors += bitErrors * bitErrors;
  if (mayMissErrors) total.undetectedErrors += outcomes.isCodeword[frame];
  atErrors.push({ ...total });
}

export const blockJob: Job<
  LinkSettings,
  Pick<OnFastestBackend<BlockLink>, 'run'>,
  BlockRequest,
  BlockResult
> = {
  name: 'simulate-block',
  module: import.meta.url,
  prepare: (settings) =>
    settings.nonbinary ? NonbinaryLink.forLongWork(settings, settings.nonbinary) : Link.forLongWork(settings),
  run: (links, request) => links.run((link) => runBlock(link, request)),
};
