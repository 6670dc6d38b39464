/**
 * The task of a HARQ simulation. All frames of a block go through the first round, those with a wrong information bit
 * through the second, and so on. The tallies are then summed in the order of the frames, as in `simulation/block.ts`.
 */
import type { OnFastestBackend } from '../../kernels/index.js';
import type { Job } from '../../support/job.js';
import { range, sum } from '../../support/lists.js';
import {
  addTallies,
  type BlockRequest,
  type BlockResult,
  emptyTally,
  runBlock,
  type Tally,
} from '../simulation/block.js';
import { Link } from '../simulation/link.js';
import type { BlockTallies, Counts, Tallying } from '../simulation/point.js';
import { type HarqSettings, roundOf } from './round.js';

/** `frameErrors` are those that are left after the last round, and `iterations` those of all rounds. */
export interface HarqTally extends Counts {
  /** Of the frames that each round decoded. */
  rounds: Tally[];
}

export function harqTallying(rounds: number): Tallying<HarqTally> {
  return {
    empty: tallyOfRounds(range(0, rounds).map(() => emptyTally)),
    add: (left, right) =>
      tallyOfRounds(left.rounds.map((tally, round) => addTallies(tally, right.rounds[round]))),
  };
}

function tallyOfRounds(rounds: Tally[]): HarqTally {
  return {
    frames: rounds[0].frames,
    frameErrors: rounds[rounds.length - 1].frameErrors,
    iterations: sum(rounds.map(({ iterations }) => iterations)),
    rounds,
  };
}

/** The links of all rounds. Each is built when the first frame needs it. */
export class RoundLinks {
  private readonly links: Promise<OnFastestBackend<Link>>[] = [];

  constructor(readonly settings: HarqSettings) {}

  linkOf(round: number): Promise<OnFastestBackend<Link>> {
    if (!this.links[round]) {
      const { settings, variant } = roundOf(this.settings, round);
      this.links[round] = Link.forLongWork(settings, variant);
    }
    return this.links[round];
  }
}

/** @param frames Their numbers, rising. */
export function runRound(link: Link, point: number, frames: number[], frameErrors: number): BlockResult {
  link.frameList = frames;
  return runBlock(link, { point, firstFrame: 0, frames: frames.length, frameErrors });
}

/** Follows the last round's wrong frame back through the rounds, in each of which it was wrong too. */
function tallyAtError(rounds: BlockResult[], error: number): HarqTally {
  const tallies: Tally[] = [];
  let place = error;
  for (const { atErrors } of rounds.toReversed()) {
    tallies.unshift(atErrors[place]);
    place = atErrors[place].frames - 1;
  }
  return tallyOfRounds(tallies);
}

export async function runHarqBlock(
  links: RoundLinks,
  request: BlockRequest,
): Promise<BlockTallies<HarqTally>> {
  const { point, firstFrame } = request;
  const last = links.settings.selections.length - 1;
  const rounds: BlockResult[] = [];
  let frames = range(firstFrame, firstFrame + request.frames);
  for (const round of range(0, last + 1)) {
    const listed = frames;
    const wanted = round === last ? request.frameErrors : listed.length;
    const link = listed.length > 0 ? await links.linkOf(round) : undefined;
    const block = await link?.run((built) => runRound(built, point, listed, wanted));
    rounds.push(block ?? { total: emptyTally, atErrors: [] });
    frames = rounds[round].atErrors.map((tally) => listed[tally.frames - 1]);
  }
  const atErrors = frames.map((_, error) => tallyAtError(rounds, error));
  const endsOnError = atErrors.length === request.frameErrors;
  const total = endsOnError
    ? atErrors[atErrors.length - 1]
    : tallyOfRounds(rounds.map((block) => block.total));
  return { total, atErrors };
}

export const harqBlockJob: Job<HarqSettings, RoundLinks, BlockRequest, BlockTallies<HarqTally>> = {
  name: 'harq-block',
  module: import.meta.url,
  prepare: (settings) => new RoundLinks(settings),
  run: runHarqBlock,
};
