/**
 * A kernel decodes several frames side by side, each in a **slot**, and an iteration runs on all of them. Frames need
 * different numbers of iterations, so each slot takes a new frame as soon as its own is done. A set of slots is a
 * mask, with bit s for slot s. This runs once or more for every frame, so it allocates nothing.
 */
import type { DecoderDesign } from './design.js';

export interface SlotKernel {
  slots: number;
  /** Runs up to `most` iterations, fewer once a slot in `watched` satisfies every check, and gives their number. */
  advance(most: number, watched: number): number;
  /** The slots that failed a check when `advance` last ended. */
  unsatisfied(): number;
}

export function lowestSlot(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

export class SlotScheduler {
  private readonly all: number;
  private busy = 0;
  private unsatisfied = 0;
  /** Time is counted in the kernel's iterations. */
  private now = 0;
  private readonly startedAt: Float64Array;
  /** No frame reaches the limit of iterations before this time. */
  private deadline = 0;

  constructor(
    private readonly kernel: SlotKernel,
    private readonly design: Pick<DecoderDesign, 'iterations' | 'earlyStop'>,
  ) {
    this.all = (1 << kernel.slots) - 1;
    this.startedAt = new Float64Array(kernel.slots);
  }

  get isIdle(): boolean {
    return this.busy === 0;
  }

  /** The slots without a frame. */
  get free(): number {
    return this.all & ~this.busy;
  }

  /** Notes that a frame was started in the slot. */
  occupy(slot: number): void {
    if (this.isIdle) this.deadline = this.now + this.design.iterations;
    this.startedAt[slot] = this.now;
    this.busy |= 1 << slot;
  }

  /** Iterates, but not past the end of any frame. Gives the slots whose frames ended, which are free again. */
  advance(): number {
    const watched = this.design.earlyStop ? this.busy : 0;
    this.now += this.kernel.advance(this.deadline - this.now, watched);
    this.unsatisfied = this.kernel.unsatisfied();
    const expired = this.now === this.deadline ? this.expire() : 0;
    const ended = expired | (watched & ~this.unsatisfied);
    this.busy &= ~ended;
    return ended;
  }

  /** Gives the slots that are at the limit, and moves the deadline to that of the oldest other frame. */
  private expire(): number {
    const limit = this.design.iterations;
    let expired = 0;
    this.deadline = this.now + limit;
    for (let rest = this.busy; rest !== 0; rest &= rest - 1) {
      const slot = lowestSlot(rest);
      if (this.iterations(slot) === limit) expired |= 1 << slot;
      else this.deadline = Math.min(this.deadline, this.startedAt[slot] + limit);
    }
    return expired;
  }

  /** How many the slot's frame has had. */
  iterations(slot: number): number {
    return this.now - this.startedAt[slot];
  }

  isCodeword(slot: number): boolean {
    return ((this.unsatisfied >> slot) & 1) === 0;
  }
}
