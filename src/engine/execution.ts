/**
 * One run of a step, with all its tasks passing through journals. The step's key covers all its code, captions and
 * plots included, but what is costly is keyed more narrowly, and so outlives a change to the rest:
 *
 * - A task is named by its job's code, the job's shared data and its input. The step's own journal is found by the
 *   step's options and inputs alone. When the step ends, the outputs of its tasks become that journal's checkpoint.
 * - A loop has a journal of its own, which belongs to no step. Its key is the code of the loop and of its job, the
 *   job's shared data and the loop's identity. For a simulated point these two are the link's settings and the point.
 */
import { setMaxListeners } from 'node:events';
import { deserialize, serialize } from 'node:v8';
import { type AnyJob, type Checkpoint, inPlace, type Loop, type Runner } from '../support/job.js';
import type { Cache, Section } from './cache.js';
import { digestOf } from './digest.js';
import { type Executor, inSharedMemory, type Task, type TaskOwner } from './executor.js';
import { isSystemError } from './files.js';
import { builtInFingerprint } from './fingerprint.js';
import type { StepNode } from './graph.js';
import { Journal } from './journal.js';
import { StepStreams } from './large-files.js';
import { type StoredOutput, toStoredOutput, type KeyParts } from './step-key.js';
import type { StepInput } from './step.js';

export interface ExecutionListener {
  onStart?(): void;
  onProgress?(text: string): void;
  onPreview?(result: () => object): void;
}

/** With the tasks under way, this bounds the work that a crash can lose. */
const SAVE_EVERY_MS = 1000;

/** Beyond this, a step's further outputs are not kept. A record must fit into one string. */
const MOST_KEPT_BYTES = 100e6;

/** Serialized outputs, by task. */
type TaskOutputs = Record<string, string>;

/** A job bound to its shared data. */
interface BoundJob {
  task: Omit<Task, 'input'>;
  /** All that an output depends on, other than the input. */
  identity: string[];
}

/** Steps with the same key share it, within a build and from one build to the next. */
export class Execution implements TaskOwner {
  seconds = 0;
  readonly signal: AbortSignal;
  private readonly controller = new AbortController();
  private readonly listeners = new Set<ExecutionListener>();
  private readonly journals = new Set<Journal>();
  private readonly kept: TaskOutputs = {};
  private keptBytes = 0;
  /** The part of `seconds` that has been added to the cost of a journal. */
  private chargedSeconds = 0;
  private hasStarted = false;

  constructor(
    private readonly key: string,
    private readonly keyParts: KeyParts,
    private readonly cache: Cache,
    private readonly executor: Executor,
    private readonly openJournals: Map<string, Journal>,
  ) {
    this.signal = this.controller.signal;
    setMaxListeners(0, this.signal);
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

  async run(node: StepNode, inputs: StepInput[]): Promise<StoredOutput> {
    this.signal.throwIfAborted();
    this.hasStarted = true;
    for (const listener of this.listeners) listener.onStart?.();
    // Our code is left out of this key, since the name of each task has the part of it that matters.
    const journalKey = digestOf({ ...this.keyParts, code: node.ownCode });
    const journal = this.openJournal<TaskOutputs>('tasks', journalKey, {});
    for (const [name, text] of Object.entries(journal.checkpoint)) journal.logged.set(name, text);
    const timer = setInterval(() => this.trySave(), SAVE_EVERY_MS);
    const streams = new StepStreams(node.files, this.cache, this.signal);
    try {
      const output = await node.definition.run({
        options: node.options,
        inputs,
        seed: node.seed,
        files: node.files.flatMap(({ bytes }) => (bytes ? [bytes] : [])),
        streams,
        runner: this.runner(node, journal),
        preview: (result) => this.listeners.forEach((listener) => listener.onPreview?.(result)),
      });
      const stored = toStoredOutput(output);
      Object.assign(stored.files, streams.store(this.seconds));
      this.cache.write('steps', this.key, stored, this.seconds);
      if (this.keptBytes > 0) journal.writeCheckpoint(this.kept);
      for (const finished of this.journals) finished.discardLog();
      return stored;
    } catch (error) {
      // Its other tasks would go on, and keep threads from the steps that can still succeed.
      this.cancel();
      throw error;
    } finally {
      clearInterval(timer);
      streams.close();
      this.trySave();
      this.closeJournals();
    }
  }

  private openJournal<Progress>(section: Section, key: string, initial: Progress): Journal<Progress> {
    const journal = this.openJournals.get(key) ?? new Journal(this.cache, section, key, initial);
    this.openJournals.set(key, journal);
    if (!this.journals.has(journal)) journal.users++;
    this.journals.add(journal);
    return journal as Journal<Progress>;
  }

  private closeJournals(): void {
    for (const journal of this.journals) {
      journal.users--;
      if (journal.users === 0) this.openJournals.delete(journal.key);
    }
    this.journals.clear();
  }

  /** Progress that cannot be saved is no reason to stop: the disk may have room again before the step ends. */
  private trySave(): void {
    try {
      for (const journal of this.journals) journal.save();
    } catch (error) {
      if (!isSystemError(error)) throw error;
    }
  }

  private runner(node: StepNode, journal: Journal): Runner {
    const { executor } = this;
    return {
      ...inPlace,
      open: (job, shared) => {
        const bound = this.bind(node, job, shared);
        if (job.isUnrecorded)
          return (input) => executor.run({ ...bound.task, input }, this) as Promise<never>;
        // A job without a module changes whenever the step does, so its outputs would never be asked for again.
        return this.journaled(bound, journal, job.module !== undefined);
      },
      checkpoint: (job, shared, loop) => this.openLoop(this.bind(node, job, shared), loop),
      get width() {
        return executor.width;
      },
      taskSeconds: executor.taskSeconds,
      progress: (text) => this.listeners.forEach((listener) => listener.onProgress?.(text)),
    };
  }

  private bind(node: StepNode, job: AnyJob, shared: unknown): BoundJob {
    const code = job.module ? builtInFingerprint(job.module) : this.keyParts.code;
    const task = {
      module: node.definition.module,
      job: job.name,
      shared: inSharedMemory(serialize(shared)),
      sharedDigest: digestOf(shared),
      isIsolated: node.ownCode !== undefined,
    };
    return { task, identity: [code, job.name, task.sharedDigest] };
  }

  private openLoop<Progress, Input, Output>(
    job: BoundJob,
    loop: Loop<Progress>,
  ): Checkpoint<Progress, Input, Output> {
    this.signal.throwIfAborted();
    const key = digestOf([builtInFingerprint(loop.module), job.identity, loop.identity]);
    const journal = this.openJournal('checkpoints', key, loop.initial);
    return {
      run: this.journaled(job, journal, false),
      read: () => {
        // A loop that only follows the progress of another has no task of its own that could stop it.
        this.signal.throwIfAborted();
        return journal.checkpoint;
      },
      write: (progress) => journal.writeCheckpoint(progress),
    };
  }

  /** @param isKept Whether the outputs stay in the cache when the step has ended. */
  private journaled<Input, Output>(
    { task, identity }: BoundJob,
    journal: Journal,
    isKept: boolean,
  ): (input: Input) => Promise<Output> {
    return async (input) => {
      const name = digestOf([identity, input]);
      const recorded = decoded(journal.logged.get(name));
      const { output, text } = recorded ?? (await this.runTask({ ...task, input }, journal));
      if (!recorded) journal.log(name, text);
      if (isKept && this.keptBytes + text.length <= MOST_KEPT_BYTES) {
        this.kept[name] = text;
        this.keptBytes += text.length;
      }
      return output as Output;
    };
  }

  private async runTask(task: Task, journal: Journal): Promise<TaskOutput> {
    const output = await this.executor.run(task, this);
    journal.seconds += this.seconds - this.chargedSeconds;
    this.chargedSeconds = this.seconds;
    // At once, since the step is free to change what it is given.
    return { output, text: serialize(output).toString('base64') };
  }
}

interface TaskOutput {
  output: unknown;
  /** As a journal holds it. */
  text: string;
}

function decoded(text: string | undefined): TaskOutput | undefined {
  try {
    return text === undefined ? undefined : { output: deserialize(Buffer.from(text, 'base64')), text };
  } catch {
    // Written by a newer Node. The task is simply run again.
    return undefined;
  }
}
