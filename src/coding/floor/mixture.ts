/**
 * Frames for importance sampling. Each picks one listed set, at any rotation, and one tilt, and draws the
 * set's bits from the tilted channel. A wrong frame is weighted against the whole mixture, so it does not
 * matter which set was picked, or that sets overlap: the estimate of the FER is unbiased.
 *
 * Let p be the channel's density of a frame y, and L_v the LLR of its bit v. A set S of n sent bits, tilted by t,
 * has the density p(y) r(S, t), where
 *
 *     r(S, t) = product over v in S of e^(-t L_v) / M(t),    M(t) = E[e^(-t L)].
 *
 * With a share c of plain frames, and the share s of the rest for each group and tilt, the weight of a frame is
 *
 *     w = 1 / (c + (1 - c) x sum over groups and tilts of s x the mean of r over the group's sets).
 *
 * Only wrong frames are weighed, and each costs a pass over all the listed sets.
 */
import type { LaneArray, OnFastestBackend } from '../../kernels/index.js';
import type { Job } from '../../support/job.js';
import { groupBy, largest, range, sum } from '../../support/lists.js';
import { Random } from '../random.js';
import { setsOfOrbit } from '../sets/orbits.js';
import type { ListedOrbit } from '../sets/tally.js';
import { runBlock, type Tally } from '../simulation/block.js';
import { Link, type LinkSettings } from '../simulation/link.js';
import { graphRate } from '../simulation/llr-source.js';
import { columnCount } from '../structure/code.js';
import { spanFlags } from '../structure/spans.js';
import { drawIndex, runningTotals, tiltedChannel, type TiltedChannel, TILT_STEP, TILTS } from './tilts.js';

export interface MixtureSetup {
  link: LinkSettings;
  /** The orbits, each with the number of the group whose share it has a part in. */
  orbits: (Pick<ListedOrbit, 'variables' | 'size'> & { group: number })[];
  circulantSize: number;
}

export interface MixtureRequest {
  point: number;
  firstFrame: number;
  frames: number;
  /** By group and then way. They add up to 1, and share the frames that are not plain. */
  shares: number[];
}

export interface WeighingRequest extends Pick<MixtureRequest, 'point' | 'shares'> {
  plainFrames: number[];
}

export interface Hit {
  weight: number;
  bitErrors: number;
  /** The place in `shares` of the part that explains the frame best. */
  part: number;
}

export interface MixtureResult {
  total: Tally;
  hits: Hit[];
}

/** A group's sets all have one shape, and so equally many bits that are sent. */
interface Group {
  width: number;
  count: number;
  variables: Int32Array;
}

/**
 * The ways to draw a set are each tilt on all its bits, and last the strongest on a random half of them. That
 * one suits decoders that saturate, where a few very wrong bits are enough.
 */
const STRONGEST = TILTS.length - 1;
const PARTIAL = TILTS.length;
export const WAYS = PARTIAL + 1;

/** Some frames are left as they are. That bounds every weight. */
const PLAIN_SHARE = 0.02;

class Mixture {
  private readonly groups: Group[];
  private readonly factors: Float64Array;
  private readonly partialFactors: Float64Array;

  constructor(
    readonly links: OnFastestBackend<Link>,
    { link, orbits, circulantSize }: MixtureSetup,
  ) {
    const { code } = link;
    const isPunctured = spanFlags(code.punctured, columnCount(code));
    const byGroup = groupBy(orbits, ({ group }) => group);
    this.groups = range(0, byGroup.size).map((group) => {
      const sets = (byGroup.get(group) ?? []).flatMap((orbit) => setsOfOrbit(orbit, circulantSize));
      const variables = Int32Array.from(sets.flat().filter((variable) => !isPunctured[variable]));
      return { width: variables.length / sets.length, count: sets.length, variables };
    });
    [this.factors, this.partialFactors] = [0, 1].map(() => new Float64Array(isPunctured.length));
  }

  run(link: Link, { point, firstFrame, frames, shares }: MixtureRequest): MixtureResult {
    const { channel, code, seed } = link.settings;
    const tilted = tiltedChannel(channel, point, graphRate(code), link.design.input);
    const totals = runningTotals(shares);
    link.disturb = (frame, changes) => {
      // The stream depends on the frame's number alone, so a wrong frame can be drawn again to be weighed.
      const random = new Random(seed, Math.round(point * 1e12), frame);
      if (random.fraction() < PLAIN_SHARE) return;
      const part = drawIndex(totals, random);
      const { width, count, variables } = this.groups[Math.floor(part / WAYS)];
      const [way, start] = [part % WAYS, width * random.below(count)];
      for (let at = start; at < start + width; at++) {
        if (way !== PARTIAL || random.below(2) === 0)
          changes.add(variables[at], tilted.draw(Math.min(way, STRONGEST), random));
      }
    };
    const { total, atErrors } = runBlock(link, { point, firstFrame, frames, frameErrors: Infinity });
    const hits = atErrors.map((tally, index) => {
      const { drawn } = link.drawFrame(firstFrame + tally.frames - 1);
      return {
        ...this.weigh(drawn, tilted, shares),
        bitErrors: tally.bitErrors - (atErrors[index - 1]?.bitErrors ?? 0),
      };
    });
    return { total, hits };
  }

  /** The weights that these plain frames would have had, if the mixture had drawn them. */
  weighPlain(link: Link, { point, plainFrames, shares }: WeighingRequest): number[] {
    const { channel, code } = link.settings;
    const tilted = tiltedChannel(channel, point, graphRate(code), link.design.input);
    link.disturb = undefined;
    link.tune(point);
    return plainFrames.map((frame) => {
      const { drawn } = link.drawFrame(frame);
      return this.weigh(drawn, tilted, shares).weight;
    });
  }

  /**
   * The weight of a frame. The tilts are 3, 4, ... times one step, so a set's terms are
   * powers of the one product of e^(-step L_v). Where each bit is tilted with probability 1/2, a bit's factor is (1
   * + e^(-t L_v) / M(t)) / 2, and is normalized already.
   */
  private weigh(drawn: LaneArray, tilted: TiltedChannel, shares: number[]): Pick<Hit, 'weight' | 'part'> {
    const { factors, partialFactors } = this;
    for (let column = 0; column < factors.length; column++) {
      const llr = tilted.llrOf(drawn[column]);
      factors[column] = Math.exp(-TILT_STEP * llr);
      partialFactors[column] = (1 + Math.exp(-TILTS[STRONGEST] * llr - tilted.logNorms[STRONGEST])) / 2;
    }
    const parts = new Float64Array(shares.length);
    const totals = new Float64Array(WAYS);
    this.groups.forEach(({ width, count, variables }, group) => {
      totals.fill(0);
      for (let set = 0, at = 0; set < count; set++) {
        let [product, partial] = [1, 1];
        for (const end = at + width; at < end; at++) {
          product *= factors[variables[at]];
          partial *= partialFactors[variables[at]];
        }
        totals[PARTIAL] += partial;
        // Below this the powers would be subnormal, and slow.
        if (product < 1e-30) continue;
        let power = product * product;
        for (let tilt = 0; tilt < PARTIAL; tilt++) {
          power *= product;
          totals[tilt] += power;
        }
      }
      totals.forEach((total, way) => {
        const part = group * WAYS + way;
        // s x the mean of the products / M(t)^n, by logarithms, since M(t)^n can underflow.
        parts[part] = shares[part] * Math.exp(Math.log(total / count) - width * (tilted.logNorms[way] ?? 0));
      });
    });
    return {
      weight: 1 / (PLAIN_SHARE + (1 - PLAIN_SHARE) * sum(parts)),
      part: parts.indexOf(largest(parts)),
    };
  }
}

export const mixtureJob: Job<MixtureSetup, Mixture, MixtureRequest, MixtureResult> = {
  name: 'sample-mixture',
  module: import.meta.url,
  prepare: async (setup) => new Mixture(await Link.forLongWork(setup.link), setup),
  run: (mixture, request) => mixture.links.run((link) => mixture.run(link, request)),
};

export const weighingJob: Job<MixtureSetup, Mixture, WeighingRequest, number[]> = {
  name: 'weigh-plain-frames',
  module: import.meta.url,
  prepare: mixtureJob.prepare,
  run: (mixture, request) => mixture.links.run((link) => mixture.weighPlain(link, request)),
};
