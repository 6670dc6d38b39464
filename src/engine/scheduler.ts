/**
 * The scheduler of every executor: it gives a limited number of slots to the tasks that wait for them. The thread pool
 * has a slot for each thread, and a cluster one for each task that it keeps in Redis. The engine also uses one to limit
 * how many steps of a kind are under way.
 *
 * Each owner's work waits in a queue of its own, first in, first out. A free slot goes to the owner with the least
 * load: its thread time so far, times one more than the slots that it holds. So a short step never waits behind a
 * long one, and two long ones end up with equal shares. Filling a slot costs one pass over the owners that wait.
 */
import type { TaskOwner } from './executor.js';

export class Scheduler {
  /** For each owner, the functions that start its waiting work. No queue in here is empty. */
  private readonly queues = new Map<TaskOwner, (() => void)[]>();
  private readonly slotsHeld = new WeakMap<TaskOwner, number>();
  private slotsInUse = 0;

  /** @param slots How many there are now. Call `dispatch` when the number has grown. */
  constructor(private readonly slots: () => number) {}

  /** Runs `work` in a slot, unless its owner is cancelled first. */
  async run<Value>(work: () => Promise<Value>, owner: TaskOwner): Promise<Value> {
    await new Promise<void>((start) => this.enqueue(owner, start));
    try {
      owner.signal.throwIfAborted();
      return await work();
    } finally {
      this.countSlots(owner, -1);
      this.dispatch();
    }
  }

  /** Fills the free slots. Cancelled work passes without one, since it only has to learn that it is cancelled. */
  readonly dispatch = (): void => {
    while (this.queues.size > 0) {
      const [owner, queue] = [...this.queues].reduce((best, entry) =>
        this.loadOf(entry[0]) < this.loadOf(best[0]) ? entry : best,
      );
      if (this.slotsInUse >= this.slots() && !owner.signal.aborted) return;
      const start = queue.shift();
      if (queue.length === 0) {
        this.queues.delete(owner);
        owner.signal.removeEventListener('abort', this.dispatch);
      }
      this.countSlots(owner, 1);
      start?.();
    }
  };

  private enqueue(owner: TaskOwner, start: () => void): void {
    const queue = this.queues.get(owner) ?? [];
    queue.push(start);
    this.queues.set(owner, queue);
    if (queue.length === 1) owner.signal.addEventListener('abort', this.dispatch);
    this.dispatch();
  }

  /** A cancelled owner comes before all others. */
  private loadOf(owner: TaskOwner): number {
    return owner.signal.aborted ? -1 : owner.seconds * (1 + (this.slotsHeld.get(owner) ?? 0));
  }

  private countSlots(owner: TaskOwner, change: number): void {
    this.slotsInUse += change;
    this.slotsHeld.set(owner, (this.slotsHeld.get(owner) ?? 0) + change);
  }
}
