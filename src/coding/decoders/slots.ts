/**
 * A kernel decodes several frames side by side, each in a **slot**, and an iteration runs on all of them. Frames need
 * different numbers of iterations, so each slot takes a new frame as soon as its own is done. A set of slots is a
 * mask, with bit s for slot s. This runs once or more for every frame, so it allocates nothing.
 */
import type { DecoderKernel } from './decoder.js';
import type { DecoderDesign } from './design.js';

export type SlotKernel = Pick<DecoderKernel, 'slots' | 'advance' | 'unsatisfied'>;

export function lowestSlot(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

export class SlotScheduler {
  /** By slot: how many its frame has had. */
  readonly iterations: Int32Array;
  private busy = 0;
  private unsatisfied = 0;

  constructor(
    private readonly kernel: SlotKernel,
    private readonly design: Pick<DecoderDesign, 'iterations' | 'earlyStop'>,
  ) {
    this.iterations = new Int32Array(kernel.slots);
  }

  get isIdle(): boolean {
    return this.busy === 0;
  }

  /** The slots without a frame. */
  get free(): number {
    return ~this.busy & ((1 << this.iterations.length) - 1);
  }

  /** Notes that a frame was started in the slot. */
  occupy(slot: number): void {
    this.iterations[slot] = 0;
    this.busy |= 1 << slot;
  }

  /** Iterates, but not past the end of any frame. Gives the slots whose frames ended, which are free again. */
  advance(): number {
    const { iterations, busy } = this;
    const { iterations: limit, earlyStop } = this.design;
    let oldest = 0;
    for (let rest = busy; rest !== 0; rest &= rest - 1)
      oldest = Math.max(oldest, iterations[lowestSlot(rest)]);
    const ran = this.kernel.advance(limit - oldest, earlyStop ? busy : 0);
    this.unsatisfied = this.kernel.unsatisfied();
    let ended = earlyStop ? busy & ~this.unsatisfied : 0;
    for (let rest = busy; rest !== 0; rest &= rest - 1) {
      const slot = lowestSlot(rest);
      iterations[slot] += ran;
      if (iterations[slot] === limit) ended |= 1 << slot;
    }
    this.busy &= ~ended;
    return ended;
  }

  isCodeword(slot: number): boolean {
    return ((this.unsatisfied >> slot) & 1) === 0;
  }
}
