import { LONGEST_ADVANCE, MOST_SLOTS } from '../../kernels/decoder-kernel.js';
import type { Job } from '../../support/job.js';
import { Link, type LinkSettings } from './link.js';
import { NonbinaryLink } from './nonbinary-link.js';

/** Takes frames from message to error count, several at a time, each in a slot. */
export type BlockLink = Pick<
  Link,
  'slots' | 'statistics' | 'design' | 'tune' | 'startFrame' | 'advance' | 'rescue' | 'finishFrame'
>;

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
  const { slots, statistics } = link;
  const { iterations: limit, earlyStop } = link.design;
  const records = new Int32Array(request.frames * RECORD);
  const recordOfSlot = new Int32Array(slots);
  const ageOfSlot = new Int32Array(slots);
  let [started, errors, busy] = [0, 0, 0];
  const refill = (slot: number): void => {
    if (started === request.frames || errors >= request.frameErrors) return;
    link.startFrame(request.firstFrame + started, slot);
    const record = (recordOfSlot[slot] = RECORD * started++);
    records[record + FIELDS.saturatedLlrs] = statistics[0];
    records[record + FIELDS.zeroLlrs] = statistics[1];
    ageOfSlot[slot] = 0;
    busy |= 1 << slot;
  };
  link.tune(request.point);
  for (let slot = 0; slot < slots; slot++) refill(slot);
  while (busy !== 0) {
    let most = LONGEST_ADVANCE;
    for (let slot = 0; slot < slots; slot++)
      if ((busy >> slot) & 1) most = Math.min(most, limit - ageOfSlot[slot]);
    const outcome = link.advance(most, earlyStop ? busy : 0);
    const satisfied = ~outcome;
    let expired = 0;
    for (let slot = 0; slot < slots; slot++)
      if ((ageOfSlot[slot] += outcome >> MOST_SLOTS) === limit) expired |= 1 << slot;
    for (let done = busy & (earlyStop ? expired | satisfied : expired); done !== 0; done &= done - 1) {
      const slot = 31 - Math.clz32(done & -done);
      const record = recordOfSlot[slot];
      const isCodeword = (satisfied >> slot) & 1;
      const rescue =
        isCodeword && !link.design.decodesApart
          ? undefined
          : link.rescue(request.firstFrame + record / RECORD, slot);
      const bitErrors = rescue?.bitErrors ?? link.finishFrame(slot);
      records[record + FIELDS.bitErrors] = bitErrors;
      records[record + FIELDS.isCodeword] = Number(rescue?.isCodeword ?? isCodeword);
      records[record + FIELDS.iterations] = rescue?.iterations ?? ageOfSlot[slot];
      if (bitErrors > 0) errors++;
      busy &= ~(1 << slot);
      refill(slot);
    }
  }
  // What peeling leaves unknown, it knows to be unknown.
  return tallyRecords(records.subarray(0, started * RECORD), link.design.input !== 'erasure');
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
