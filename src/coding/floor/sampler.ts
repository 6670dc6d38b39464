/**
 * Draws frames from the mixture, and tunes it. A few pilot rounds move it towards the shapes and tilts that carry
 * the most of the FER. Part of the even start is always kept.
 *
 * Each round makes the new shares from the hits of all rounds so far: 0.4 by the weight that each shape and tilt
 * has had, 0.4 by that of its class and tilt, and 0.2 even. The shares change only the variance of the estimate.
 */
import { groupBy, range, sum } from '../../support/lists.js';
import { significant } from '../../support/numbers.js';
import type { Shape } from '../sets/tally.js';
import { type Hit, type MixtureRequest, type MixtureResult, WAYS } from './mixture.js';

export interface ClassShare {
  a: number;
  b: number;
  share: number;
}

export const PILOT_ROUNDS = 4;
export const FRAMES_PER_BATCH = 4000;
/**
 * A decoder's slots stand idle at the end of a task, so it should have many frames. But with a long list of sets most
 * of the time goes to weighing, and then more tasks keep more threads busy.
 */
const FRAMES_PER_TASK = { shortList: 500, longList: 125 };
const LONG_LIST = 10_000;
/** Pilots take their frames from here on, so that the estimate's own are fresh. */
const FIRST_PILOT_FRAME = 1e14;

function normalized(values: number[]): number[] {
  const total = sum(values);
  return values.map((value) => value / total);
}

export class Sampler {
  private readonly classOf: string[];
  /** Each shape's part of its class. */
  private readonly inClass: number[];
  private readonly framesPerTask: number;

  constructor(
    private readonly shapes: Shape[],
    private readonly sample: (request: MixtureRequest) => Promise<MixtureResult>,
  ) {
    const isLong = sum(shapes.map(({ count }) => count)) > LONG_LIST;
    this.framesPerTask = isLong ? FRAMES_PER_TASK.longList : FRAMES_PER_TASK.shortList;
    this.classOf = shapes.map(({ a, b }) => `${a},${b}`);
    const totals = new Map<string, number>();
    for (const [shape, key] of this.classOf.entries())
      totals.set(key, (totals.get(key) ?? 0) + shapes[shape].count);
    this.inClass = shapes.map(({ count }, shape) => count / (totals.get(this.classOf[shape]) ?? 1));
  }

  /** The frames that fail among so many, in the order of their numbers. */
  async draw(point: number, firstFrame: number, frames: number, shares: number[]): Promise<Hit[]> {
    const { framesPerTask } = this;
    const starts = range(0, Math.ceil(frames / framesPerTask)).map((task) => task * framesPerTask);
    const results = await Promise.all(
      starts.map((start) =>
        this.sample({
          point,
          firstFrame: firstFrame + start,
          frames: Math.min(framesPerTask, frames - start),
          shares,
        }),
      ),
    );
    return results.flatMap(({ hits }) => hits);
  }

  /** At the start every class has the same share, and within it every set. */
  async tunedShares(point: number, framesPerRound: number): Promise<number[]> {
    const even = normalized(this.inClass.flatMap((share) => range(0, WAYS).map(() => share)));
    const hits: Hit[] = [];
    let shares = even;
    for (const round of range(0, PILOT_ROUNDS)) {
      const drawn = await this.draw(
        point,
        FIRST_PILOT_FRAME + round * framesPerRound,
        framesPerRound,
        shares,
      );
      hits.push(...drawn);
      if (hits.length > 0) shares = this.followHits(hits, even);
    }
    return shares;
  }

  /** Shapes are many and hits few, so a hit also speaks for the rest of its class. */
  private followHits(hits: Hit[], even: number[]): number[] {
    // The few heaviest are cut down, or one lucky frame would steer all the rest.
    const cap = hits.map(({ weight }) => weight).sort((a, b) => b - a)[Math.min(hits.length - 1, 4)];
    const byPart = even.map(() => 0);
    const byClass = new Map<string, number>();
    const classKey = (part: number): string => `${this.classOf[Math.floor(part / WAYS)]} ${part % WAYS}`;
    for (const { weight, part } of hits) {
      byPart[part] += Math.min(weight, cap);
      byClass.set(classKey(part), (byClass.get(classKey(part)) ?? 0) + Math.min(weight, cap));
    }
    const spread = normalized(
      even.map((_, part) => (byClass.get(classKey(part)) ?? 0) * this.inClass[Math.floor(part / WAYS)]),
    );
    return normalized(byPart).map((share, part) =>
      significant(0.4 * share + 0.4 * spread[part] + 0.2 * even[part], 12),
    );
  }

  /** Each class's part of the estimate, largest first. Those below a thousandth are left out. */
  classShares(byPart: Float64Array): ClassShare[] {
    const total = sum(byPart);
    return [...groupBy(this.shapes.keys(), (shape) => this.classOf[shape]).values()]
      .map((members) => {
        const { a, b } = this.shapes[members[0]];
        const weight = sum(members.map((shape) => sum(byPart.subarray(shape * WAYS, (shape + 1) * WAYS))));
        return { a, b, share: significant(weight / total, 3) };
      })
      .filter(({ share }) => share >= 0.001)
      .sort((left, right) => right.share - left.share);
  }
}
