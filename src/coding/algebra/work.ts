/** Rough costs of the two eliminations, in nanoseconds of one core. They choose a method, and enter no result. */
import { sizeLimits } from '../limits.js';
import type { Code } from '../structure/code.js';

/** What any use of a code's whole graph costs. Less work than this is not worth comparing. */
export const SETUP_WORK_PER_EDGE = 1000;
/** Ten minutes. */
export const MOST_WORK = 6e11;

const PRODUCTS_PER_GCD = 20;

function productWork(size: number): number {
  return size <= 4096 ? 1000 + 20 * size : 3 * productWork(size / 2);
}

/** @param gap In block rows. */
export function circulantWork({ circulantSize, blockColumns }: Code, gap: number): number {
  const denseProducts = gap * gap * gap + PRODUCTS_PER_GCD * gap;
  const sparseProductWork = 1000 + circulantSize;
  return denseProducts * productWork(circulantSize) + blockColumns * gap * gap * sparseProductWork;
}

export function bitWork(edges: number, gap: number): number {
  return gap > sizeLimits.denseGap ? Infinity : (edges * gap) / 16 + (gap * gap * gap) / 128;
}
