/**
 * One point of a curve. Frames are numbered, and the point ends exactly on its last wanted error or frame.
 * So the result does not depend on how frames were split into blocks, and a longer run continues a shorter.
 * Blocks run side by side, and their tallies are added in the order of their frames.
 *
 * A point's record is keyed by this module and its imports. So nothing that only describes a point belongs here.
 */
import type { Checkpoint, Job, Runner } from '../../support/job.js';
import { clamp } from '../../support/numbers.js';
import { addTallies, type BlockRequest, emptyTally, type Tally } from './block.js';

export interface StopRule {
  frameErrors: number;
  maxFrames: number;
}

/** What the loop reads of a tally. It may count whatever else. */
export type Counts = Pick<Tally, 'frames' | 'frameErrors' | 'iterations'>;

/** How the tallies of one kind of simulation are summed. */
export interface Tallying<T extends Counts> {
  empty: T;
  add(left: T, right: T): T;
}

/** A block's `BlockResult`, for any kind of tally. */
export interface BlockTallies<T extends Counts> {
  total: T;
  atErrors: T[];
}

export interface PointRecord<T extends Counts = Tally> {
  /**
   * Tallies from frame 0, ever longer: where each run has ended, and some on the way, which let a run that asks
   * for less start from there.
   */
  snapshots: { tally: T; endsOnError: boolean }[];
  /** The numbers of the first wrong frames. */
  failedFrames: number[];
}

/** Keeps a point's progress between runs. */
export interface PointStore<T extends Counts = Tally> {
  read(): PointRecord<T> | undefined;
  write(record: PointRecord<T>): void;
}

export interface PointRun<T extends Counts = Tally> {
  point: number;
  stop: StopRule;
  runBlock(request: BlockRequest): Promise<BlockTallies<T>>;
  /** How many frames make a block of a comfortable duration. */
  blockFrames(meanIterations: number | undefined): number;
  /** How many blocks to keep under way now. */
  width(): number;
  store?: PointStore<T>;
  /** @param resumed What came from the store. */
  onProgress?(tally: T, resumed: T): void;
}

export interface FinishedPoint<T extends Counts = Tally> {
  tally: T;
  failedFrames: number[];
}

export const MOST_FAILED_FRAMES = 1000;
const SMALLEST_BLOCK = 16;
/** Of a comfortable block. On many threads, smaller ones would cost more to hand out than to run. */
const SMALLEST_SHARE = 1 / 32;
/** Each tally that is kept on the way is this much longer than the one before, so a billion frames need under fifty. */
const GROWTH = 1.5;

/** For each record that a run is extending now, the block that it waits for. */
const awaitedBlocks = new WeakMap<PointRecord<Counts>, Promise<unknown>>();

function emptyRecord<T extends Counts>(): PointRecord<T> {
  return { snapshots: [], failedFrames: [] };
}

/** It leaves out the stopping rule, the other points and the step, so all who ask for the point share its frames. */
export function pointCheckpoint<Settings, State, T extends Counts>(
  runner: Runner,
  job: Job<Settings, State, BlockRequest, BlockTallies<T>>,
  settings: Settings,
  point: number,
): Checkpoint<PointRecord<T>, BlockRequest, BlockTallies<T>> | undefined {
  const loop = { module: import.meta.url, identity: point, initial: emptyRecord<T>() };
  return runner.checkpoint?.(job, settings, loop);
}

function isFinished({ frames, frameErrors }: Counts, stop: StopRule): boolean {
  return frames >= stop.maxFrames || frameErrors >= stop.frameErrors;
}

function expectedFrames({ frames, frameErrors }: Counts, stop: StopRule): number {
  return Math.min(
    stop.maxFrames,
    frames + ((stop.frameErrors - frameErrors) * (frames + 1)) / (frameErrors + 1),
  );
}

/** The share of the point that is done, for estimates of the time left. */
export function shareDone({ frames, frameErrors }: Counts, stop: StopRule): number {
  return Math.max(frames / stop.maxFrames, frameErrors / stop.frameErrors);
}

function reachesEnd({ snapshots }: PointRecord<Counts>, stop: StopRule): boolean {
  return isFinished(snapshots.at(-1)?.tally ?? emptyTally, stop);
}

/** The longest recorded tally that a run with this rule passes through. */
function furthestWithin<T extends Counts>({ snapshots }: PointRecord<T>, stop: StopRule): T | undefined {
  const entry = snapshots.findLast(
    ({ tally, endsOnError }) =>
      tally.frames <= stop.maxFrames && tally.frameErrors - Number(endsOnError) < stop.frameErrors,
  );
  return entry?.tally;
}

/** Puts a tally in its place by length. */
function insertTally<T extends Counts>({ snapshots }: PointRecord<T>, tally: T, stop: StopRule): void {
  const place = snapshots.findLastIndex((entry) => entry.tally.frames <= tally.frames) + 1;
  snapshots.splice(place, 0, { tally, endsOnError: tally.frameErrors === stop.frameErrors });
}

function dropLastIfClose({ snapshots }: PointRecord<Counts>): void {
  if (snapshots.length < 2) return;
  const [previous, last] = snapshots.slice(-2);
  if (last.tally.frames < GROWTH * previous.tally.frames) snapshots.pop();
}

/** Gives a block's tally up to the last wanted error, and notes the wrong frames that the record lacks. */
function takeBlock<T extends Counts>(
  record: PointRecord<T>,
  before: T,
  { total, atErrors }: BlockTallies<T>,
  stop: StopRule,
): T {
  const wanted = atErrors.slice(0, stop.frameErrors - before.frameErrors);
  const known = record.failedFrames.length;
  const fresh = wanted.slice(
    Math.max(0, known - before.frameErrors),
    Math.max(0, MOST_FAILED_FRAMES - before.frameErrors),
  );
  record.failedFrames.push(...fresh.map(({ frames }) => before.frames + frames - 1));
  const endsOnError = before.frameErrors + wanted.length === stop.frameErrors;
  return endsOnError ? wanted[wanted.length - 1] : total;
}

/** Keeps the runner busy with the blocks that follow a tally, and gives them in the order of their frames. */
function blockQueue<T extends Counts>(
  run: PointRun<T>,
  firstFrame: number,
): (tally: T) => Promise<BlockTallies<T>> {
  const { point, stop } = run;
  const underWay: Promise<BlockTallies<T>>[] = [];
  let nextFrame = firstFrame;
  return (tally) => {
    // Blocks beyond the last error are wasted, so no more are started than the errors so far suggest.
    const expected = expectedFrames(tally, stop);
    const comfortable = run.blockFrames(tally.frames > 0 ? tally.iterations / tally.frames : undefined);
    const width = run.width();
    const smallest = Math.max(SMALLEST_BLOCK, SMALLEST_SHARE * comfortable);
    const size = Math.ceil(clamp((expected - tally.frames) / width, smallest, comfortable));
    const frameErrors = stop.frameErrors - tally.frameErrors;
    while (underWay.length === 0 || (underWay.length < width && nextFrame < expected)) {
      const frames = Math.min(size, stop.maxFrames - nextFrame);
      const block = run.runBlock({ point, firstFrame: nextFrame, frames, frameErrors });
      // A block that turns out to be needless is never awaited, and its failure is of no interest.
      block.catch(() => undefined);
      underWay.push(block);
      nextFrame += frames;
    }
    return underWay.shift() as Promise<BlockTallies<T>>;
  };
}

/** Simulates from `resumed` to the end of the run. */
async function simulateRest<T extends Counts>(
  { add }: Tallying<T>,
  run: PointRun<T>,
  record: PointRecord<T>,
  resumed: T,
): Promise<T> {
  const { stop } = run;
  const nextBlock = blockQueue(run, resumed.frames);
  // Otherwise the run ends between two recorded tallies, and only its end is worth keeping.
  const extendsRecord = !reachesEnd(record, stop);
  let tally = resumed;
  while (!isFinished(tally, stop)) {
    const block = nextBlock(tally);
    if (extendsRecord) awaitedBlocks.set(record, block);
    try {
      const result = await block;
      // The tally that this run started from may be where another ended, so it stays.
      if (extendsRecord && tally !== resumed) dropLastIfClose(record);
      tally = add(tally, takeBlock(record, tally, result, stop));
    } finally {
      if (extendsRecord) awaitedBlocks.delete(record);
    }
    if (extendsRecord || isFinished(tally, stop)) insertTally(record, tally, stop);
    run.store?.write(record);
    run.onProgress?.(tally, resumed);
  }
  return tally;
}

export async function runPointOf<T extends Counts>(
  tallying: Tallying<T>,
  run: PointRun<T>,
): Promise<FinishedPoint<T>> {
  const { stop, store } = run;
  let record = store?.read() ?? emptyRecord<T>();
  const stored = furthestWithin(record, stop) ?? tallying.empty;
  let resumed = stored;
  // While another run simulates the frames that this one needs, this one only follows it.
  while (awaitedBlocks.has(record) && !reachesEnd(record, stop)) {
    await Promise.allSettled([awaitedBlocks.get(record)]);
    record = store?.read() ?? record;
    const reached = furthestWithin(record, stop);
    if (!reached || reached.frames <= resumed.frames) continue;
    resumed = reached;
    run.onProgress?.(resumed, stored);
  }
  const tally = await simulateRest(tallying, run, record, resumed);
  return { tally, failedFrames: record.failedFrames.slice(0, tally.frameErrors) };
}

/** A point of an error-rate curve. */
export function runPoint(run: PointRun): Promise<FinishedPoint> {
  return runPointOf({ empty: emptyTally, add: addTallies }, run);
}
