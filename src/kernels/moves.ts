/**
 * Moves the entries of one array to other places in another: for interleavers, and between a code's columns and its
 * circulants. Entries that stay neighbours move a vector at a time, and the others one by one, at about a cycle each.
 */
import type { FunctionBuilder } from './function-builder.js';
import type { Lanes } from './lanes.js';
import type { ModuleBuilder } from './module-builder.js';
import { add, load, type Operand, type StoredType, type Value } from './tree.js';

/** A table entry is two i32: the byte to read and the byte to write. */
const PAIR_BYTES = 8;

export class Moves {
  private readonly tables: { stored: StoredType; address: number; bytes: number }[];

  /**
   * @param targets For each of `sources`, where it goes. No two are the same.
   * @param isAdded Whether a float is added to what its target holds.
   */
  constructor(
    module: ModuleBuilder,
    private readonly lanes: Lanes,
    sources: ArrayLike<number>,
    targets: ArrayLike<number>,
    private readonly isAdded: boolean = false,
  ) {
    const count = lanes.countIn(module);
    const [ofVectors, ofScalars]: number[][] = [[], []];
    const note = (pairs: number[], at: number): void =>
      void pairs.push(sources[at] * lanes.bytes, targets[at] * lanes.bytes);
    for (const [start, end] of runsOf(sources, targets)) {
      let at = start;
      for (; at + count <= end; at += count) note(ofVectors, at);
      // Copying an entry twice does no harm, so one more vector can take the rest.
      if (at > start && at < end && !isAdded) note(ofVectors, end - count);
      else for (; at < end; at++) note(ofScalars, at);
    }
    const table = (stored: StoredType, pairs: number[]): Moves['tables'] =>
      pairs.length > 0
        ? [{ stored, address: module.data(Int32Array.from(pairs)), bytes: 4 * pairs.length }]
        : [];
    this.tables = [...table('vector', ofVectors), ...table(isAdded ? 'f32' : lanes.stored, ofScalars)];
  }

  /** @param source The address of the array to read is this plus `sourceIndex`. */
  emit(code: FunctionBuilder, source: number, target: number, sourceIndex?: Operand): void {
    for (const { stored, address, bytes } of this.tables) {
      code.countUp(bytes, PAIR_BYTES, (pair) => {
        const from = load(address, pair, 'i32');
        const to = code.hold(load(address + 4, pair, 'i32'));
        const value = load(source, sourceIndex === undefined ? from : add(from, sourceIndex), stored);
        code.store(target, to, this.isAdded ? this.sum(load(target, to, stored), value) : value, stored);
      });
    }
  }

  private sum(left: Value, right: Value): Value {
    return left.type === 'vector' ? this.lanes.op('add', left, right) : add(left, right);
  }
}

/** The stretches in which source and target both count up. */
function runsOf(sources: ArrayLike<number>, targets: ArrayLike<number>): [start: number, end: number][] {
  const runs: [number, number][] = [];
  let start = 0;
  for (let at = 1; at <= sources.length; at++) {
    if (sources[at] === sources[at - 1] + 1 && targets[at] === targets[at - 1] + 1) continue;
    runs.push([start, at]);
    start = at;
  }
  return runs;
}
