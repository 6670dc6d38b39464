import { range, sum } from '../../support/lists.js';

/** The positions from `start` up to but not including `end`. Lists of spans are sorted and do not touch. */
export type Span = [start: number, end: number];

export function spansOf(positions: Iterable<number>): Span[] {
  const spans: Span[] = [];
  for (const position of Int32Array.from(positions).sort()) {
    const last = spans.at(-1);
    if (last && position <= last[1]) last[1] = position + 1;
    else spans.push([position, position + 1]);
  }
  return spans;
}

/** The stretches that count up, in their order. Unlike other spans, they may overlap. */
export function runsOf(positions: Iterable<number>): Span[] {
  const runs: Span[] = [];
  for (const position of positions) {
    const last = runs.at(-1);
    if (last?.[1] === position) last[1]++;
    else runs.push([position, position + 1]);
  }
  return runs;
}

export function positionsOf(spans: readonly Span[]): number[] {
  const positions: number[] = [];
  for (const [start, end] of spans) {
    for (let position = start; position < end; position++) positions.push(position);
  }
  return positions;
}

export function spanLength(spans: readonly Span[]): number {
  return sum(spans.map(([start, end]) => end - start));
}

export function spanFlags(spans: readonly Span[], length: number): Uint8Array {
  const flags = new Uint8Array(length);
  for (const [start, end] of spans) flags.fill(1, start, end);
  return flags;
}

export function spansBelow(spans: readonly Span[], limit: number): Span[] {
  return spans.filter(([start]) => start < limit).map(([start, end]) => [start, Math.min(end, limit)]);
}

/** The positions in the given blocks, each `size` long. */
export function blockSpans(blocks: readonly number[], size: number): Span[] {
  return spansOf(blocks).map(([start, end]) => [start * size, end * size]);
}

export function coversWholeBlocks(spans: readonly Span[], size: number): boolean {
  return spans.every(([start, end]) => start % size === 0 && end % size === 0);
}

/** The inverse of `blockSpans`, for spans that cover whole blocks. */
export function blocksOf(spans: readonly Span[], size: number): number[] {
  return spans.flatMap(([start, end]) => range(start / size, end / size));
}

/** The lists may be in any order, and may overlap. */
export function unionOfSpans(left: readonly Span[], right: readonly Span[]): Span[] {
  const union: Span[] = [];
  for (const [start, end] of [...left, ...right].sort((first, second) => first[0] - second[0])) {
    const last = union.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else if (start < end) union.push([start, end]);
  }
  return union;
}

/** The positions of `spans` that are not `removed`. */
export function spansWithout(spans: readonly Span[], removed: readonly Span[]): Span[] {
  const holes = unionOfSpans(removed, []);
  const kept: Span[] = [];
  let hole = 0;
  for (const [start, end] of spans) {
    let from = start;
    for (; hole < holes.length && holes[hole][0] < end; hole++) {
      if (holes[hole][0] > from) kept.push([from, holes[hole][0]]);
      from = Math.max(from, holes[hole][1]);
      // This hole may reach into the next span.
      if (from > end) break;
    }
    if (from < end) kept.push([from, end]);
  }
  return kept;
}
