/**
 * A short cut to the messages of exact sum-product with a quasi-uniform quantizer. It changes no number.
 *
 * With phi(x) = ln((e^x + 1) / (e^x - 1)), a message m has phi(m) = the sum of phi(|input|) over the other edges
 * (Gallager, 1963). The levels are few, so each input's phi comes from a table. And since phi falls, the level of m
 * follows from where the sum lies among the phis of the quantizer's thresholds. That takes no exp and no log.
 *
 * But the decoder is defined by a chain of box-plus in float32, whose roundings may carry m across a threshold. So a
 * sum that lies within their reach of one is **doubtful**, and the caller then runs the chain itself.
 */
import { type Alphabet, type CheckNode, vector, type Value } from '../../../kernels/index.js';
import { ascending } from '../../../support/lists.js';
import { magnitudeCells } from '../quantizer.js';
import { levelThresholds } from './levels.js';

const { bisect, floats, integers, or, plus } = vector;
const { fround } = Math;

/** With more levels the tables would take longer than the chain. */
const MOST_LEVELS = 128;
/** A bound on how far one box-plus of the kernel is off, beside the rounding of its result. It reaches 6e-7. */
const BOX_PLUS_ERROR = 1e-6;
/** The same where it takes next to nothing off a magnitude above `LEAST_COARSE_LLR`: three roundings of a ratio near 1. */
const SMALL_LOSS_ERROR = 2e-7;
/** The most that rounding changes a float32, as a share of it. */
const ROUNDING = 2 ** -24;
/** e^-17.5 is below 2^-25, so the box-plus of two magnitudes this far apart is exactly the lesser. */
const INDEPENDENT_GAP = 17.5;
/** Above this, half the last digit of a float32 outweighs what the box-plus takes off for a phi that a sum absorbs. */
const LEAST_COARSE_LLR = 4;
/** Each phi is multiplied by this, to use the whole range of float32. */
const SCALE = 2 ** 108;
/** A phi that would be subnormal counts as 0. It would not have changed a sum above `LEAST_SUM`. */
const LEAST_PHI = 2 ** -126;
const LEAST_SUM = 2 ** -88;

/** Phis and their sums are given by their bits, which are ordered as the numbers are. */
export interface PhiSumTables {
  /** The quantizer's, and the phi of each level. */
  inputThresholds: number[];
  phis: number[];
  /** They cut the sums into intervals, one for each level from the highest down. */
  sumThresholds: number[];
  levels: number[];
  /** For each interval, its least sum that is not doubtful. */
  leastSureSums: number[];
}

function bitsOf(value: number): number {
  return new Int32Array(Float32Array.of(value).buffer)[0];
}

/** Far out, phi is 2 e^-x, which would underflow. */
function logPhi(llr: number): number {
  return llr > 40 ? Math.LN2 - llr : Math.log(Math.log1p(2 / Math.expm1(llr)));
}

/**
 * The scaled phi of each of these LLRs. Levels may span more than float32 does, so a gap between two LLRs is cut
 * down to `widestGap`, across which nothing has an effect either way.
 */
function scaledPhis(llrs: number[], widestGap: number): (llr: number) => number {
  const phis = new Map<number, number>();
  let cut = 0;
  ascending(llrs).forEach((llr, place, sorted) => {
    if (place > 0) cut += Math.max(0, logPhi(sorted[place - 1]) - logPhi(llr) - widestGap);
    const phi = fround(SCALE * Math.exp(logPhi(llr) + cut));
    phis.set(llr, phi < LEAST_PHI ? 0 : phi);
  });
  return (llr) => phis.get(llr) as number;
}

/**
 * A growing level is its own threshold, and the chain gives that very level where all other inputs are far larger. That
 * is too common to be doubtful. The sum is taken in the order of the chain, so if it is still the level's own phi, it
 * has absorbed each partner that the level meets in the chain. This says whether the chain then surely keeps the level.
 */
function keepsLevel(
  level: number,
  { unit, exponential }: Alphabet,
  phiOf: (llr: number) => number,
  widestGap: number,
): boolean {
  const llr = fround(fround(level) * fround(unit));
  if (fround(llr / fround(unit)) < level) return false;
  const isAbsorbed = (other: number): boolean => phiOf(other * unit) <= 1.01 * ROUNDING * phiOf(level * unit);
  return (
    llr > LEAST_COARSE_LLR || exponential.filter(isAbsorbed).every((other) => other * unit - llr >= widestGap)
  );
}

/**
 * A loss just below a growing level is common too, so its reach is bounded more tightly. Where higher levels alone
 * cannot come that low, the level is itself an input, and meets at most degree - 2 partners in the chain. With a
 * greater loss than this, one of them surely takes a last digit off it. Infinite where that argument fails.
 */
function reachBelowLevel(level: number, { unit, exponential }: Alphabet, degree: number): number {
  const llr = fround(fround(level) * fround(unit));
  const lastDigit = ROUNDING * 2 ** Math.ceil(Math.log2(llr));
  const nextLevel = exponential.find((other) => other > level) ?? Infinity;
  const isAlone = nextLevel * unit - Math.log(degree) > 1.001 * llr;
  const isLeft = fround((llr - lastDigit) / fround(unit)) < fround(level);
  if (llr <= LEAST_COARSE_LLR || !isAlone || !isLeft) return Infinity;
  return (degree - 2) * (lastDigit / 2 + SMALL_LOSS_ERROR) + degree * ROUNDING;
}

/** Undefined where the short cut does not serve. */
export function phiSumTables(alphabet: Alphabet, degree: number): PhiSumTables | undefined {
  const { unit } = alphabet;
  const cells = magnitudeCells(alphabet);
  const levels = cells.map(({ level }) => level);
  if (degree < 3 || levels.length > MOST_LEVELS) return undefined;
  const inputThresholds = levelThresholds(alphabet);
  // A box-plus magnifies no error of its inputs, so those of the chain add up at worst.
  const zones = cells.slice(1).map(({ level, from }) => {
    const llr = from * unit;
    const reach = (degree - 2) * BOX_PLUS_ERROR + (degree + 4) * ROUNDING * (llr + 1);
    const reachBelow =
      llr === level * unit ? Math.min(reach, reachBelowLevel(level, alphabet, degree)) : reach;
    return { level, llr, from: llr - reachBelow, to: llr + reach };
  });
  // The infinite phi of 0 is replaced by one that is large enough to give the level 0.
  const nearZero = zones[0].llr / 2;
  if (zones.some(({ from }, place) => from <= (zones[place - 1]?.to ?? nearZero))) return undefined;

  const llrs = [nearZero, ...levels.slice(1).map((level) => level * unit)];
  const widestGap = INDEPENDENT_GAP + Math.log(degree);
  const phiOf = scaledPhis([...llrs, ...zones.flatMap(({ from, to }) => [from, to])], widestGap);
  const greatestSums = zones
    .map(({ level, llr, to }) => {
      const isKept = llr === level * unit && keepsLevel(level, alphabet, phiOf, widestGap);
      return phiOf(isKept ? llr : to);
    })
    .filter((sum) => sum >= LEAST_SUM);
  const reached = levels.slice(0, greatestSums.length + 1);
  const leastSureSums = reached.map((_, place) =>
    place < zones.length ? Math.max(LEAST_SUM, phiOf(zones[place].from)) : 0,
  );
  return {
    inputThresholds,
    phis: llrs.map(phiOf).map(bitsOf),
    sumThresholds: greatestSums.map((sum) => bitsOf(sum) + 1).reverse(),
    levels: reached.reverse(),
    leastSureSums: leastSureSums.map(bitsOf).reverse(),
  };
}

/** `doubtfulLanes` is an i64 with a bit for each lane in which some edge's sum is doubtful. */
export function emitPhiSums(
  check: CheckNode,
  inputs: Value[],
  tables: PhiSumTables,
): { magnitudes: Value[]; doubtfulLanes: Value } {
  const { code, stages } = check;
  const kept = bisect(code, integers, inputs, tables.inputThresholds).map((lookUp) =>
    stages.keep(lookUp(tables.phis)),
  );
  stages.next();
  const phis = kept.map((phi) => code.hold(phi));
  const sums = check.othersCombined(phis, plus, floats.splat(code, 0));
  const lookups = bisect(code, integers, sums, tables.sumThresholds);
  const margins: Value[] = lookups.map((lookUp, edge) =>
    code.hold(integers.op('sub', sums[edge], lookUp(tables.leastSureSums))),
  );
  return {
    magnitudes: lookups.map((lookUp) => lookUp(tables.levels)),
    doubtfulLanes: integers.signBits(margins.reduce(or)),
  };
}
