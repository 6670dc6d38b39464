/**
 * The patterns that stopping and absorbing sets can have in any transversal design: Gruner's candidates. Blocks are
 * added one at a time, so that two share at most one point and the points can be coloured with one colour for each
 * group. A pattern that does not qualify is still extended, as long as the blocks to come could make it qualify.
 *
 * The list is exhaustive, with one pattern for each isomorphism class. A pattern may still be absent from a given
 * design; `pattern-count.ts` tells. Their number grows steeply with the size.
 */
import { TargetError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
import { range, sum } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { shapeName } from '../graph/shapes.js';

export interface PatternOptions {
  /** The column weight. */
  weight: number;
  kind: 'stopping' | 'absorbing';
  maxSize: number;
  maxUnsatisfied?: number;
}

export interface Pattern {
  size: number;
  /** Each point that several blocks share, as the mask of those blocks. */
  shared: number[];
}

const MOST_PATTERNS = 300_000;

export function blocksIn(mask: number): number[] {
  return range(0, 32 - Math.clz32(mask)).filter((block) => (mask >> block) & 1);
}

function pointsOn({ shared }: Pattern, block: number): number[] {
  return shared.filter((mask) => (mask >> block) & 1);
}

/** Every point with its blocks, also those that only one block has. */
export function checksOf(pattern: Pattern, weight: number): number[][] {
  const own = range(0, pattern.size).flatMap((block) =>
    range(pointsOn(pattern, block).length, weight).map(() => [block]),
  );
  return [...pattern.shared.map(blocksIn), ...own];
}

/** Each way to give the shared points groups, such that no block has two in one group. */
export function* colourings({ shared }: Pattern, groups: number): Generator<number[]> {
  const [colours, blocksOfGroup] = [[] as number[], new Array<number>(groups).fill(0)];
  function* extend(): Generator<number[]> {
    if (colours.length === shared.length) return yield [...colours];
    const mask = shared[colours.length];
    for (let group = 0; group < groups; group++) {
      if (blocksOfGroup[group] & mask) continue;
      blocksOfGroup[group] ^= mask;
      colours.push(group);
      yield* extend();
      colours.pop();
      blocksOfGroup[group] ^= mask;
    }
  }
  yield* extend();
}

/** How many renumberings of the blocks turn one pattern into the other, counted up to `most`. */
export function isomorphisms(from: Pattern, to: Pattern, most: number = Infinity): number {
  // For each two blocks, how many blocks their shared point has. An isomorphism keeps that, which prunes the
  // search.
  const [source, target] = [from, to].map(({ size, shared }) =>
    range(0, size).map((block) =>
      range(0, size).map((other) =>
        other === block
          ? 0
          : blocksIn(shared.find((mask) => (mask >> block) & (mask >> other) & 1) ?? 0).length,
      ),
    ),
  );
  const wanted = new Set(to.shared);
  const extend = (images: number[]): number => {
    const block = images.length;
    if (block === from.size)
      return Number(
        from.shared.every((mask) => wanted.has(sum(blocksIn(mask).map((each) => 1 << images[each])))),
      );
    let found = 0;
    for (let image = 0; image < to.size && found < most; image++) {
      if (
        !images.includes(image) &&
        images.every((earlier, at) => source[block][at] === target[image][earlier])
      )
        found += extend([...images, image]);
    }
    return found;
  };
  return extend([]);
}

/** With one more block, on points of which no two lie on one block. */
function extensionsOf(pattern: Pattern, weight: number): Pattern[] {
  const own = range(0, pattern.size)
    .filter((block) => pointsOn(pattern, block).length < weight)
    .map((block) => 1 << block);
  const points = [...pattern.shared, ...own];
  const grown: Pattern[] = [];
  const choose = (chosen: number[], from: number, met: number): void => {
    const shared = [
      ...pattern.shared.filter((mask) => !chosen.includes(mask)),
      ...chosen.map((mask) => mask | (1 << pattern.size)),
    ];
    if (chosen.length > 0) grown.push({ size: pattern.size + 1, shared });
    for (let at = from; at < points.length && chosen.length < weight; at++)
      if (!(points[at] & met)) choose([...chosen, points[at]], at + 1, met | points[at]);
  };
  choose([], 0, 0);
  return grown;
}

export function oddPoints(pattern: Pattern, weight: number): number {
  return checksOf(pattern, weight).filter(({ length }) => length % 2 === 1).length;
}

/** A further block meets each earlier one in at most one point, and so mends at most one of its points. */
function canQualify(
  pattern: Pattern,
  toCome: number,
  { weight, kind, maxUnsatisfied = Infinity }: PatternOptions,
): boolean {
  const isGood = (mask: number): boolean => kind === 'stopping' || blocksIn(mask).length % 2 === 0;
  const needed = kind === 'stopping' ? weight : Math.floor(weight / 2) + 1;
  return (
    range(0, pattern.size).every(
      (block) => pointsOn(pattern, block).filter(isGood).length + toCome >= needed,
    ) && oddPoints(pattern, weight) - weight * toCome <= maxUnsatisfied
  );
}

/** All connected ones, each once, by size and then by odd points. */
export function classifyPatterns(options: PatternOptions): Pattern[] {
  const { weight, maxSize } = options;
  const found: Pattern[] = [];
  let level: Pattern[] = [{ size: 1, shared: [] }];
  for (let size = 2; size <= maxSize; size++) {
    const byName = new Map<string, Pattern[]>();
    for (const parent of level) {
      const viable = extensionsOf(parent, weight).filter((each) => canQualify(each, maxSize - size, options));
      for (const pattern of viable) {
        // Isomorphic patterns share a name, so the exact test is needed only within one.
        const name = shapeName(size, { checks: pattern.shared.map(blocksIn), punctured: [] });
        const alike = byName.get(name) ?? [];
        if (!alike.some((known) => isomorphisms(pattern, known, 1) > 0))
          byName.set(name, [...alike, pattern]);
      }
      if (byName.size > MOST_PATTERNS)
        throw new TargetError(
          `more than ${grouped(MOST_PATTERNS)} patterns have ${size} blocks; lower maxSize or maxUnsatisfied`,
        );
    }
    level = [...byName.values()].flat().filter((pattern) => !colourings(pattern, weight).next().done);
    const qualified = level.filter((pattern) => canQualify(pattern, 0, options));
    qualified.sort((left, right) => oddPoints(left, weight) - oddPoints(right, weight));
    found.push(...qualified);
  }
  return found;
}

export const classifyJob = plainJob('classify-patterns', classifyPatterns, import.meta.url);
