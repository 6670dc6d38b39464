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
import {
  compileWeighing,
  type LaneArray,
  type OnFastestBackend,
  type SetGroup,
  targetForShortWork,
  type WeighingKernel,
} from '../../kernels/index.js';
import type { Job } from '../../support/job.js';
import { groupBy, range } from '../../support/lists.js';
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

/**
 * The ways to draw a set are each tilt on all its bits, and last the strongest on a random half of them. That
 * one suits decoders that saturate, where a few very wrong bits are enough.
 */
const STRONGEST = TILTS.length - 1;
const PARTIAL = TILTS.length;
export const WAYS = PARTIAL + 1;
/** The tilts as multiples of their step. */
const POWERS = TILTS.map((tilt) => Math.round(tilt / TILT_STEP));

/** Some frames are left as they are. That bounds every weight. */
const PLAIN_SHARE = 0.02;

/** A term below this share of a float64 sum leaves it as it is. */
const NEGLIGIBLE = 2 ** -55;
const CACHE_BITS = 10;

/**
 * What each bit adds to the products of its sets. The tilts are 3, 4, ... times one step, so a set's terms are powers
 * of the one product of e^(-step L_v). Where each bit is tilted with probability 1/2, a bit's factor is
 * (1 + e^(-t L_v) / M(t)) / 2, and is normalized already.
 *
 * Most decoders take few different values, so the factors of each are kept in a cache, at a place given by its hash.
 */
class BitFactors {
  private readonly values = new Float64Array(1 << CACHE_BITS).fill(NaN);
  private readonly whole = new Float64Array(1 << CACHE_BITS);
  private readonly partial = new Float64Array(1 << CACHE_BITS);

  constructor(private readonly channel: TiltedChannel) {}

  fill(factors: Float64Array, drawn: LaneArray): void {
    const { values, whole, partial } = this;
    for (let column = 0; column < drawn.length; column++) {
      const value = drawn[column];
      const place = Math.imul(value, 0x9e3779b1) >>> (32 - CACHE_BITS);
      if (values[place] !== value) this.compute(value, place);
      factors[2 * column] = whole[place];
      factors[2 * column + 1] = partial[place];
    }
  }

  private compute(value: number, place: number): void {
    const { llrOf, logNorms } = this.channel;
    const llr = llrOf(value);
    this.values[place] = value;
    this.whole[place] = Math.exp(-TILT_STEP * llr);
    this.partial[place] = (1 + Math.exp(-TILTS[STRONGEST] * llr - logNorms[STRONGEST])) / 2;
  }
}

/** What the frames of one point share. */
interface Tilted {
  point: number;
  channel: TiltedChannel;
  bitFactors: BitFactors;
  /** By group and then way: ln M(t)^n, and 1 / M(t)^n, which may be infinite. */
  logNorms: Float64Array;
  inverseNorms: Float64Array;
}

function groupsOf({ link: { code }, orbits, circulantSize }: MixtureSetup): SetGroup[] {
  const isPunctured = spanFlags(code.punctured, columnCount(code));
  const byGroup = groupBy(orbits, ({ group }) => group);
  return range(0, byGroup.size).map((group) => {
    const sets = (byGroup.get(group) ?? []).flatMap((orbit) => setsOfOrbit(orbit, circulantSize));
    const variables = Int32Array.from(sets.flat().filter((variable) => !isPunctured[variable]));
    return { width: variables.length / sets.length, count: sets.length, variables };
  });
}

class Mixture {
  private tilted?: Tilted;

  /** @param groups A group's sets all have one shape, and so equally many bits that are sent. */
  private constructor(
    readonly links: OnFastestBackend<Link>,
    private readonly groups: SetGroup[],
    private readonly weighing: WeighingKernel,
  ) {}

  static async create(setup: MixtureSetup): Promise<Mixture> {
    const groups = groupsOf(setup);
    const description = { columns: columnCount(setup.link.code), groups, powers: POWERS };
    const weighing = await compileWeighing(description, await targetForShortWork());
    return new Mixture(await Link.forLongWork(setup.link), groups, weighing);
  }

  run(link: Link, { point, firstFrame, frames, shares }: MixtureRequest): MixtureResult {
    const { seed } = link.settings;
    const tilted = this.tiltedAt(link, point);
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
          changes.add(variables[at], tilted.channel.draw(Math.min(way, STRONGEST), random));
      }
    };
    const { total, atErrors } = runBlock(link, { point, firstFrame, frames, frameErrors: Infinity });
    const hits = atErrors.map((tally, index) => {
      const { drawn } = link.drawFrame(firstFrame + tally.frames - 1);
      const { weight, part } = this.weigh(drawn, tilted, shares);
      const earlierErrors = index > 0 ? atErrors[index - 1].bitErrors : 0;
      return { weight, part, bitErrors: tally.bitErrors - earlierErrors };
    });
    return { total, hits };
  }

  /** The weights that these plain frames would have had, if the mixture had drawn them. */
  weighPlain(link: Link, { point, plainFrames, shares }: WeighingRequest): number[] {
    const tilted = this.tiltedAt(link, point);
    link.disturb = undefined;
    link.tune(point);
    return plainFrames.map((frame) => {
      const { drawn } = link.drawFrame(frame);
      return this.weigh(drawn, tilted, shares).weight;
    });
  }

  /** Tasks come point by point, so the last one's channel is kept. */
  private tiltedAt(link: Link, point: number): Tilted {
    if (this.tilted?.point === point) return this.tilted;
    const { channel, code } = link.settings;
    const tilted = tiltedChannel(channel, point, graphRate(code), link.design.input);
    const logNorms = Float64Array.from(
      this.groups.flatMap(({ width }) => range(0, WAYS).map((way) => width * (tilted.logNorms[way] ?? 0))),
    );
    const inverseNorms = logNorms.map((logNorm) => Math.exp(-logNorm));
    this.tilted = { point, channel: tilted, bitFactors: new BitFactors(tilted), logNorms, inverseNorms };
    return this.tilted;
  }

  private weigh(drawn: LaneArray, tilted: Tilted, shares: number[]): Pick<Hit, 'weight' | 'part'> {
    const { bitFactors, logNorms, inverseNorms } = tilted;
    bitFactors.fill(this.weighing.factors, drawn);
    const sums = this.weighing.addUp();
    let total = 0;
    let bestPart = 0;
    let bestTerm = 0;
    for (let part = 0; part < sums.length; part++) {
      const mean = sums[part] / this.groups[Math.floor(part / WAYS)].count;
      if (mean * inverseNorms[part] * shares[part] < NEGLIGIBLE * total) continue;
      // s x the mean of the products / M(t)^n, by logarithms, since M(t)^n can underflow.
      const term = shares[part] * Math.exp(Math.log(mean) - logNorms[part]);
      total += term;
      if (term > bestTerm) {
        bestPart = part;
        bestTerm = term;
      }
    }
    return { weight: 1 / (PLAIN_SHARE + (1 - PLAIN_SHARE) * total), part: bestPart };
  }
}

export const mixtureJob: Job<MixtureSetup, Mixture, MixtureRequest, MixtureResult> = {
  name: 'sample-mixture',
  module: import.meta.url,
  prepare: (setup) => Mixture.create(setup),
  run: (mixture, request) => mixture.links.run((link) => mixture.run(link, request)),
};

export const weighingJob: Job<MixtureSetup, Mixture, WeighingRequest, number[]> = {
  name: 'weigh-plain-frames',
  module: import.meta.url,
  prepare: mixtureJob.prepare,
  run: (mixture, request) => mixture.links.run((link) => mixture.weighPlain(link, request)),
};
