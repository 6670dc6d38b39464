/**
 * Takes a batch of frames through a decoder's slots. An iteration runs on all slots, but frames need different numbers
 * of them, so each slot takes the next frame as soon as its own is done. The loop lies in the kernel because the
 * shortest frames take less time than a call into it does.
 *
 * Time is counted in the kernel's iterations. No frame reaches its limit of iterations before the **deadline**, so only
 * then are the slots' ages looked at.
 */
import type { FunctionBuilder } from './function-builder.js';
import type { Instance, ModuleBuilder } from './module-builder.js';
import {
  add,
  and,
  andNot,
  bitAt,
  call,
  constant,
  eq,
  load,
  lowestBit,
  lt,
  mul,
  ne,
  or,
  sub,
  type Value,
  type Variable,
} from './tree.js';

/** Slots stand idle at the end of a batch, so batches are long. Memory that is never touched costs nothing. */
export const MOST_FRAMES = 1 << 16;

/** The module must also define `iterate` and `unsatisfied`, as a `Layout` does. Frames count from 0 in each batch. */
export interface FrameHooks {
  slots: number;
  start(code: FunctionBuilder, frame: Value, slot: Value): void;
  /** Gives the number of errors in the frame. */
  finish(code: FunctionBuilder, frame: Value, slot: Value, isCodeword: Value): Value;
}

export interface BatchLimits {
  iterations: number;
  earlyStop: boolean;
  /** No further frame is started once so many have had errors. */
  wrongFrames?: number;
}

/** What became of the frames that were started, in their order. The next batch overwrites it. */
export interface BatchOutcomes {
  frames: number;
  errors: Int32Array;
  iterations: Int32Array;
  isCodeword: Int32Array;
}

export type RunBatch = (frames: number, limits: BatchLimits) => BatchOutcomes;

const FIELDS = ['errors', 'iterations', 'isCodeword'] as const;

export function addFrameLoop(module: ModuleBuilder, hooks: FrameHooks): (instance: Instance) => RunBatch {
  const outcomes = FIELDS.map(() => module.allocate(4 * MOST_FRAMES));
  module.export('runBatch', ['i32', 'i32', 'i32', 'i32'], (code, frames, limit, earlyStop, wrongFrames) =>
    new FrameLoop(code, hooks, outcomes).emit({ frames, limit, earlyStop, wrongFrames }),
  );
  return ({ functions, view }) => {
    const [errors, iterations, isCodeword] = outcomes.map((address) =>
      view(Int32Array, address, MOST_FRAMES),
    );
    return (count, { iterations: limit, earlyStop, wrongFrames = count }) => {
      if (count > MOST_FRAMES) throw new RangeError(`a batch holds ${MOST_FRAMES} frames, not ${count}`);
      const frames = functions.runBatch(count, limit, Number(earlyStop), Math.min(count, wrongFrames));
      return { frames, errors, iterations, isCodeword };
    };
  };
}

type Parameters = Record<'frames' | 'limit' | 'earlyStop' | 'wrongFrames', Value>;

class FrameLoop {
  /** An i32 for each slot. */
  private readonly frameOfSlot: number;
  private readonly startOfSlot: number;
  private readonly busy: Variable;
  private readonly started: Variable;
  private readonly wrong: Variable;
  private readonly now: Variable;
  private readonly deadline: Variable;

  constructor(
    private readonly code: FunctionBuilder,
    private readonly hooks: FrameHooks,
    private readonly outcomes: number[],
  ) {
    this.frameOfSlot = code.module.allocate(4 * hooks.slots);
    this.startOfSlot = code.module.allocate(4 * hooks.slots);
    this.busy = code.hold(constant('i64', 0));
    this.started = code.hold(0);
    this.wrong = code.hold(0);
    this.now = code.hold(0);
    this.deadline = code.hold(0);
  }

  /** Gives the number of frames that were started. */
  emit({ frames, limit, earlyStop, wrongFrames }: Parameters): Value {
    const { code, busy, now, deadline } = this;
    const free = andNot(constant('i64', (1n << BigInt(this.hooks.slots)) - 1n), busy);
    const wantsMore = and(lt(this.started, frames), lt(this.wrong, wrongFrames));
    code.repeatWhile(or(wantsMore, ne(busy, 0)), () => {
      code.when(eq(busy, 0), () => code.assign(deadline, add(now, limit)));
      code.repeatWhile(and(wantsMore, ne(free, 0)), () => this.start(code.hold(lowestBit(free))));
      code.call('iterate');
      code.increase(now, 1);
      // The syndrome is computed only where it is needed.
      code.when(or(earlyStop, eq(now, deadline)), () => {
        const failing = code.hold(call('i64', 'unsatisfied', busy));
        const ended = code.hold(constant('i64', 0));
        code.when(earlyStop, () => code.assign(ended, andNot(busy, failing)));
        code.when(eq(now, deadline), () => this.expire(ended, limit));
        code.eachBit(ended, (slot) => this.finish(slot, failing));
        code.assign(busy, andNot(busy, ended));
      });
    });
    return this.started;
  }

  private start(slot: Value): void {
    const { code, busy, started } = this;
    this.hooks.start(code, started, slot);
    code.store(this.frameOfSlot, mul(slot, 4), started);
    code.store(this.startOfSlot, mul(slot, 4), this.now);
    code.assign(busy, or(busy, bitAt(slot)));
    code.increase(started, 1);
  }

  private ageOf(slot: Value): Value {
    return sub(this.now, load(this.startOfSlot, mul(slot, 4), 'i32'));
  }

  /** Adds the slots that are at the limit to `ended`, and moves the deadline to that of the oldest other frame. */
  private expire(ended: Variable, limit: Value): void {
    const { code } = this;
    const oldest = code.hold(0);
    code.eachBit(andNot(this.busy, ended), (slot) => {
      const age = code.hold(this.ageOf(slot));
      code.when(eq(age, limit), () => code.assign(ended, or(ended, bitAt(slot))));
      code.when(and(ne(age, limit), lt(oldest, age)), () => code.assign(oldest, age));
    });
    code.assign(this.deadline, add(this.now, sub(limit, oldest)));
  }

  private finish(slot: Value, failing: Value): void {
    const { code } = this;
    const frame = code.hold(load(this.frameOfSlot, mul(slot, 4), 'i32'));
    const isCodeword = code.hold(eq(and(failing, bitAt(slot)), 0));
    const errors = code.hold(this.hooks.finish(code, frame, slot, isCodeword));
    const outcome = { errors, iterations: this.ageOf(slot), isCodeword };
    FIELDS.forEach((field, place) => code.store(this.outcomes[place], mul(frame, 4), outcome[field]));
    code.increase(this.wrong, ne(errors, 0));
  }
}
