import type { Channel } from '../../coding/channels/channel.js';
import type { DecoderOptions } from '../../coding/decoders/options.js';
import type { SetList } from '../../coding/sets/set-list.js';
import type { ErrorPattern, FailedFrame } from '../../coding/simulation/failures.js';
import type { Code } from '../../coding/structure/code.js';
import { groupBy } from '../../support/lists.js';

/** What `simulate` hands to `replay`. */
export interface KeptFrames {
  /** The decoder's graph, and for each of its columns the column of the code. */
  graph: Code;
  columns: number[];
  channel: Channel;
  decoder: DecoderOptions;
  /** For post-processing. */
  sets?: SetList;
  frames: FailedFrame[];
}

export interface ClassCount {
  a: number;
  b: number;
  frames: number;
}

/** The commonest first. */
export function classCounts(patterns: ErrorPattern[]): ClassCount[] {
  return [...groupBy(patterns, ({ a, b }) => `${a},${b}`).values()]
    .map((group) => ({ a: group[0].a, b: group[0].b, frames: group.length }))
    .sort((left, right) => right.frames - left.frames || left.a - right.a || left.b - right.b);
}

export function classText(classes: ClassCount[]): string {
  const shown = classes.slice(0, 8).map(({ a, b, frames }) => `${frames} in (${a},${b})`);
  return shown.join(', ') + (classes.length > shown.length ? ', …' : '');
}

const FAILURES_VERSION = 1;

/** One frame a line. */
export function failuresFile({ columns, frames }: KeptFrames): string {
  const lines = frames.map((frame) =>
    JSON.stringify({ ...frame, wrongBits: frame.wrongBits.map((bit) => columns[bit]) }),
  );
  return `{"formatVersion":${FAILURES_VERSION},\n"columns":${JSON.stringify(columns)},\n"frames":[\n${lines.join(',\n')}\n]}\n`;
}
