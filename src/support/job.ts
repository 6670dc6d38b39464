/**
 * A search splits its work into jobs: pure functions of plain data. It hands them to a `Runner`, which may
 * run them in place or on other threads. The split never depends on the runner, so neither does the result.
 * One run of a job is a task. Since tasks are pure, a runner may answer one from a record of an earlier run.
 */
export interface Job<Shared, State, Input, Output> {
  name: string;
  /**
   * The URL of the module that defines the job. Recorded outputs hold for as long as that module and its imports
   * stay the same. Without it they hold only for as long as all the code of the step does.
   */
  module?: string;
  /** For tasks that work through a stream: records of them would grow with it, so none are kept. */
  isUnrecorded?: boolean;
  /** Builds whatever is costly and common to many inputs, such as a graph. */
  prepare(shared: Shared): State | Promise<State>;
  run(state: State, input: Input): Output | Promise<Output>;
}

/** A loop that folds the outputs of very many tasks into one value, its progress, which must be plain JSON. */
export interface Loop<Progress> {
  /** The URL of the module that holds the loop. */
  module: string;
  /** All that the progress depends on, other than the code of the loop, its job and the job's shared data. */
  identity: unknown;
  initial: Progress;
}

/** Runs a loop's tasks and keeps its progress, which stands in for the records of all tasks before it. */
export interface Checkpoint<Progress, Input, Output> {
  run(input: Input): Promise<Output>;
  /** Loops that have the same checkpoint open at the same time get the same object. */
  read(): Progress;
  write(progress: Progress): void;
}

export interface Runner {
  /** Binds a job to the data that all its runs share. */
  open<Shared, State, Input, Output>(
    job: Job<Shared, State, Input, Output>,
    shared: Shared,
  ): (input: Input) => Promise<Output>;
  /** As `open`, for a loop that goes on from wherever an earlier run of it came to. */
  checkpoint?<Shared, State, Input, Output, Progress>(
    job: Job<Shared, State, Input, Output>,
    shared: Shared,
    loop: Loop<Progress>,
  ): Checkpoint<Progress, Input, Output>;
  /** How many runs to keep under way where the caller is free to choose. It may change at any time. */
  readonly width: number;
  /** Roughly how long such a run should take. */
  readonly taskSeconds: number;
  /** Tells the user how far the work has come. */
  progress(text: string): void;
  /** A program's own runner that has no `checkpoint` is handed the progress of a search here. */
  milestone(state: unknown): void;
  /** The progress from which such a runner has the search go on. */
  lastMilestone: unknown;
}

export const inPlace: Runner = {
  open(job, shared) {
    const prepared = job.prepare(shared);
    return async (input) => job.run(await prepared, input);
  },
  width: 1,
  taskSeconds: 0.05,
  progress: () => undefined,
  milestone: () => undefined,
  lastMilestone: undefined,
};

/** The checkpoint of a search, on any runner. */
export function openCheckpoint<Shared, State, Input, Output, Progress>(
  runner: Runner,
  job: Job<Shared, State, Input, Output>,
  shared: Shared,
  loop: Loop<Progress>,
): Checkpoint<Progress, Input, Output> {
  if (runner.checkpoint) return runner.checkpoint(job, shared, loop);
  return {
    run: runner.open(job, shared),
    read: () => (runner.lastMilestone as Progress | undefined) ?? loop.initial,
    write: (progress) => runner.milestone(progress),
  };
}

/** A job with nothing to prepare, run once or a few times. */
export function plainJob<Input, Output>(
  name: string,
  run: (input: Input) => Output | Promise<Output>,
  module?: string,
): Job<null, null, Input, Output> {
  return { name, module, prepare: () => null, run: (_state, input) => run(input) };
}

export type AnyJob = Job<never, unknown, never, unknown>;
