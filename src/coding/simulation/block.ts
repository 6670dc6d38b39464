/**
 * A block is a run of consecutive frames at one point, and the task of a simulation. Its tallies are those of the
 * frames in order, whichever slot decoded each and whenever it ended, so a point may be split into blocks in any way.
 */
import type { Job } from '../../support/job.js';
import type { DecoderDesign } from '../decoders/design.js';
import { lowestSlot, type SlotKernel, SlotScheduler } from '../decoders/slots.js';
import { type FrameOutcome, Link, type LinkSettings } from './link.js';
import { NonbinaryLink } from './nonbinary-link.js';

/** Takes frames from message to error count, several at a time, each in a slot. */
export interface BlockLink {
  readonly design: DecoderDesign;
  readonly kernel: SlotKernel;
  /** How many sent LLRs of the frame last started were saturated, and how many were 0. */
  readonly statistics: Int32Array;
  tune(point: number): void;
  startFrame(frame: number, slot: number): void;
  /** The number of wrong information bits. */
  finishFrame(slot: number): number;
  /** Decodes the frame anew, if the kernel's pass is not all of the decoder. */
  decodeInFull?(frame: number, slot: number): FrameOutcome | undefined;
}

/** Totals over the frames from some first one on. */
export interface Tally {
  frames: number;
  frameErrors: number;
  bitErrors: number;
  /** The sum over frames of the square of their bit errors. */
  squaredBitErrors: number;
  /** Frame errors in which every check held. */
  undetectedErrors: number;
  iterations: number;
  saturatedLlrs: number;
  zeroLlrs: number;
}

export const emptyTally: Readonly<Tally> = {
  frames: 0,
  frameErrors: 0,
  bitErrors: 0,
  squaredBitErrors: 0,
  undetectedErrors: 0,
  iterations: 0,
  saturatedLlrs: 0,
  zeroLlrs: 0,
};

export function addTallies(left: Tally, right: Tally): Tally {
  const total = { ...left };
  for (const field of Object.keys(total) as (keyof Tally)[]) total[field] += right[field];
  return total;
}

export interface BlockRequest {
  point: number;
  firstFrame: number;
  frames: number;
  /** The block may end early once it holds this many frame errors. */
  frameErrors: number;
}

export interface BlockResult {
  total: Tally;
  /** The tally up to and including each wrong frame, so that a point can end exactly on one. */
  atErrors: Tally[];
}

/** What is noted of each frame. Slots finish out of order, so tallies are made afterwards. */
const FIELDS = { bitErrors: 0, isCodeword: 1, iterations: 2, saturatedLlrs: 3, zeroLlrs: 4 };
const RECORD = Object.keys(FIELDS).length;

export function runBlock(link: BlockLink, request: BlockRequest): BlockResult {
  const { design, kernel, statistics } = link;
  const scheduler = new SlotScheduler(kernel, design);
  const records = new Int32Array(request.frames * RECORD);
  /** Counted from the block's first frame. */
  const frameOfSlot = new Int32Array(kernel.slots);
  let started = 0;
  let errors = 0;

  const startNext = (slot: number): void => {
    if (started === request.frames || errors >= request.frameErrors) return;
    link.startFrame(request.firstFrame + started, slot);
    scheduler.occupy(slot);
    frameOfSlot[slot] = started;
    records[started * RECORD + FIELDS.saturatedLlrs] = statistics[0];
    records[started * RECORD + FIELDS.zeroLlrs] = statistics[1];
    started++;
  };
  const finish = (slot: number): void => {
    const frame = frameOfSlot[slot];
    const isCodeword = scheduler.isCodeword(slot);
    const isSettled = isCodeword && !design.decodesApart;
    const full = isSettled ? undefined : link.decodeInFull?.(request.firstFrame + frame, slot);
    const bitErrors = full?.bitErrors ?? link.finishFrame(slot);
    records[frame * RECORD + FIELDS.bitErrors] = bitErrors;
    records[frame * RECORD + FIELDS.isCodeword] = Number(full?.isCodeword ?? isCodeword);
    records[frame * RECORD + FIELDS.iterations] = full?.iterations ?? scheduler.iterations(slot);
    if (bitErrors > 0) errors++;
  };

  link.tune(request.point);
  for (let slot = 0; slot < kernel.slots; slot++) startNext(slot);
  while (!scheduler.isIdle) {
    for (let ended = scheduler.advance(); ended !== 0; ended &= ended - 1) {
      const slot = lowestSlot(ended);
      finish(slot);
      startNext(slot);
    }
  }
  // What peeling leaves unknown, it knows to be unknown.
  return tallyRecords(records.subarray(0, started * RECORD), design.input !== 'erasure');
}

function tallyRecords(records: Int32Array, mayMissErrors: boolean): BlockResult {
  const total = { ...emptyTally };
  const atErrors: Tally[] = [];
  for (let record = 0; record < records.length; record += RECORD) {
    total.frames++;
    total.iterations += records[record + FIELDS.iterations];
    total.saturatedLlrs += records[record + FIELDS.saturatedLlrs];
    total.zeroLlrs += records[record + FIELDS.zeroLlrs];
    const bitErrors = records[record + FIELDS.bitErrors];
    if (bitErrors === 0) continue;
    total.frameErrors++;
    total.bitErrors += bitErrors;
    total.squaredBitErrors += bitErrors * bitErrors;
    if (mayMissErrors) total.undetectedErrors += records[record + FIELDS.isCodeword];
    atErrors.push({ ...total });
  }
  return { total, atErrors };
}

export const blockJob: Job<LinkSettings, BlockLink, BlockRequest, BlockResult> = {
  name: 'simulate-block',
  module: import.meta.url,
  prepare: (settings) =>
    settings.nonbinary ? NonbinaryLink.create(settings, settings.nonbinary) : Link.create(settings),
  run: runBlock,
};
