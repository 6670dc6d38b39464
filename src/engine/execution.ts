import { setMaxListeners } from 'node:events';
import { serialize } from 'node:v8';
import type { Job, Runner } from '../support/job.js';
import type { Cache } from './cache.js';
import { digestOf } from './digest.js';
import { type Executor, inSharedMemory, type TaskOwner } from './executor.js';
import { isSystemError } from './files.js';
import type { StepNode } from './graph.js';
import { Journal } from './journal.js';
import { type Product, productOf, type Recipe } from './recipe.js';
import type { Ledger, StepInput } from './step.js';

export interface ExecutionListener {
  onStart?(): void;
  onProgress?(text: string): void;
  onPreview?(result: () => object): void;
}

/** With the tasks under way, this bounds the work that a crash can lose. */
const SAVE_EVERY_MS = 1000;

/** One run of one recipe. Steps with the same recipe share it, within a build and from one build to the next. */
export class Execution implements TaskOwner {
  seconds = 0;
  readonly signal: AbortSignal;
  private readonly controller = new AbortController();
  private readonly listeners = new Set<ExecutionListener>();
  private readonly unsavedLedgers = new Map<string, { value: unknown; seconds: number }>();
  private readonly journal: Journal;
  private hasStarted = false;
  private isOver = false;

  constructor(
    private readonly key: string,
    private readonly recipe: Recipe,
    private readonly cache: Cache,
    private readonly executor: Executor,
  ) {
    this.signal = this.controller.signal;
    setMaxListeners(0, this.signal);
    this.journal = new Journal(cache, key);
  }

  listen(listener: ExecutionListener): void {
    this.listeners.add(listener);
    if (this.hasStarted) listener.onStart?.();
  }

  /** Saves at once, so that a successor finds everything that was done. */
  cancel(): void {
    this.trySave();
    this.controller.abort();
  }

  async run(node: StepNode, inputs: StepInput[]): Promise<Product> {
    this.signal.throwIfAborted();
    this.hasStarted = true;
    for (const listener of this.listeners) listener.onStart?.();
    const timer = setInterval(() => this.trySave(), SAVE_EVERY_MS);
    try {
      const output = await node.definition.run({
        options: node.options,
        inputs,
        seed: node.seed,
        files: node.files.map(({ bytes }) => bytes),
        runner: this.runner(node),
        ledger: (identity) => this.ledger(identity),
        preview: (result) => this.listeners.forEach((listener) => listener.onPreview?.(result)),
      });
      const product = productOf(output);
      this.cache.write('steps', this.key, product, this.seconds);
      this.journal.discard();
      return product;
    } catch (error) {
      // Its other tasks would go on, and keep threads from the steps that can still succeed.
      this.cancel();
      throw error;
    } finally {
      clearInterval(timer);
      this.trySave();
      this.isOver = true;
    }
  }

  /** Progress that cannot be saved is no reason to stop: the disk may have room again before the step ends. */
  private trySave(): void {
    try {
      for (const [key, { value, seconds }] of this.unsavedLedgers) {
        this.cache.write('ledgers', key, value, seconds);
        this.unsavedLedgers.delete(key);
      }
      if (!this.isOver) this.journal.save(this.seconds);
    } catch (error) {
      if (!isSystemError(error)) throw error;
    }
  }

  private ledger<Value>(identity: unknown): Ledger<Value> {
    const key = digestOf([this.recipe.code, identity]);
    const unsaved = this.unsavedLedgers.get(key) as { value: Value; seconds: number } | undefined;
    const stored = unsaved ?? this.cache.read<Value>('ledgers', key);
    const secondsBefore = (stored?.seconds ?? 0) - this.seconds;
    if (stored) this.cache.markUsed('ledgers', key);
    return {
      read: () => stored?.value,
      write: (value) => void this.unsavedLedgers.set(key, { value, seconds: secondsBefore + this.seconds }),
    };
  }

  private runner(node: StepNode): Runner {
    const { executor } = this;
    return {
      open: (job, shared) => this.open(node, job, shared),
      get width() {
        return executor.width;
      },
      taskSeconds: executor.taskSeconds,
      progress: (text) => this.listeners.forEach((listener) => listener.onProgress?.(text)),
      milestone: (state) => this.journal.milestone(state),
      lastMilestone: this.journal.lastMilestone,
    };
  }

  private open<Shared, State, Input, Output>(
    node: StepNode,
    job: Job<Shared, State, Input, Output>,
    data: Shared,
  ): (input: Input) => Promise<Output> {
    const sharedDigest = digestOf(data);
    const task = {
      module: node.definition.module,
      job: job.name,
      shared: inSharedMemory(serialize(data)),
      sharedDigest,
      isIsolated: node.ownCode !== undefined,
    };
    return async (input) => {
      if (job.keepsOwnProgress) return (await this.executor.run({ ...task, input }, this)) as Output;
      const name = digestOf([job.name, sharedDigest, input]);
      const recorded = this.journal.find(name);
      const output = recorded ? recorded.value : await this.executor.run({ ...task, input }, this);
      if (!recorded) this.journal.record(name, output);
      return output as Output;
    };
  }
}
