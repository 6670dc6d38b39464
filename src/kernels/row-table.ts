/**
 * Checks whose addresses come from a table, with an unrolled routine for each degree. A **step** is one vector of
 * checks: the same row of many frames, or a few consecutive rows of fewer. Steps run in order and update the
 * posteriors in place, so this serves any matrix.
 */
import { range } from '../support/lists.js';
import { type Arithmetic, singleStage } from './check-node.js';
import type { FunctionBuilder } from './function-builder.js';
import { Lanes } from './lanes.js';
import type { ModuleBuilder } from './module-builder.js';
import { decisionSigns, type EdgeAccess, emitCheckUpdate } from './node-update.js';
import { add, and, andNot, call, eq, load, lt, mul, or, select, type Value, xor } from './tree.js';

const ENTRY_BYTES = 4;
/** A record of consecutive steps of one degree: that degree, and where their entries start and end. */
const RUN_BYTES = 3 * ENTRY_BYTES;

/** All but the first two have an entry for each edge of each step. */
export interface Steps {
  /** The degree of each step, in groups that run apart. */
  groups: number[][];
  /** The address of a vector that is all ones in the lanes of new frames. It hides the last frame's messages. */
  freshLanes: number;
  /** The address of the edge's posteriors. */
  posteriors: Int32Array;
  /** Flooding only: where its running sums come from, and where they go. */
  sums?: [from: Int32Array, to: Int32Array];
  /** How many bytes of the vector belong to the step, if not always all. */
  usedBytes?: Int32Array;
  /** How far beyond a posterior its bias lies, if the syndrome must add it. */
  biasDistance?: number;
  largestColumnDegree: number;
}

export class RowTable {
  private readonly lanes: Lanes;
  private readonly degrees: number[];
  private readonly messages: number;
  private readonly runs: number;
  /** Where the runs of each group start, and last where they end. */
  private readonly groupStarts: number[] = [0];
  private readonly tables: { posteriors: number; sums?: number[]; masks?: number };

  constructor(
    private readonly module: ModuleBuilder,
    private readonly arithmetic: Arithmetic,
    private readonly steps: Steps,
  ) {
    this.lanes = new Lanes(arithmetic.lane);
    this.degrees = [...new Set(steps.groups.flat())];
    this.messages = module.allocate(steps.posteriors.length * module.vectorBytes);
    this.runs = module.data(this.listRuns());
    this.tables = {
      posteriors: module.data(steps.posteriors),
      sums: steps.sums?.map((table) => module.data(table)),
      masks: steps.usedBytes && this.placeMasks(steps.usedBytes),
    };
    module.define('updateSteps', ['i32', 'i32'], (code, ...runs) => {
      const freshLanes = code.hold(load(steps.freshLanes));
      this.eachStep(code, runs, (degree, at) => this.emitUpdate(code, degree, at, freshLanes));
    });
    module.define('failingSteps', ['i32', 'i32'], (code, ...runs) => {
      const failed = code.hold(this.lanes.splat(code, 0));
      this.eachStep(code, runs, (degree, at) =>
        code.assign(failed, or(failed, this.parity(code, degree, at))),
      );
      return this.lanes.signBits(failed);
    });
  }

  update(code: FunctionBuilder, group: number): void {
    code.call('updateSteps', this.groupStarts[group], this.groupStarts[group + 1]);
  }

  /** An i64 with a bit for each lane in which a check of the group fails. */
  failingLanes(group: number): Value {
    return call('i64', 'failingSteps', this.groupStarts[group], this.groupStarts[group + 1]);
  }

  private listRuns(): Int32Array {
    const records: number[] = [];
    let entry = 0;
    for (const degrees of this.steps.groups) {
      degrees.forEach((degree, step) => {
        if (degrees[step - 1] !== degree) records.push(degree, entry, entry);
        entry += degree * ENTRY_BYTES;
        records[records.length - 1] = entry;
      });
      this.groupStarts.push(records.length * ENTRY_BYTES);
    }
    return Int32Array.from(records);
  }

  /** A vector of ones is followed by one of zeros, so a load in between gives any mask of the first bytes. */
  private placeMasks(usedBytes: Int32Array): number {
    const { module } = this;
    const ramp = module.data(new Int8Array(2 * module.vectorBytes).fill(-1, 0, module.vectorBytes));
    return module.data(usedBytes.map((used) => ramp + module.vectorBytes - used));
  }

  private eachStep(
    code: FunctionBuilder,
    [first, last]: Value[],
    body: (degree: number, at: Value) => void,
  ): void {
    const run = code.hold(first);
    code.repeatWhile(lt(run, last), () => {
      const [runDegree, at, end] = range(0, 3).map((field) =>
        code.hold(load(this.runs + field * ENTRY_BYTES, run, 'i32')),
      );
      for (const degree of this.degrees) {
        code.when(eq(runDegree, degree), () =>
          code.doWhile(() => {
            body(degree, at);
            code.increase(at, degree * ENTRY_BYTES);
            return lt(at, end);
          }),
        );
      }
      code.assign(run, add(run, RUN_BYTES));
    });
  }

  private maskOf(code: FunctionBuilder, at: Value): Value | undefined {
    const { masks } = this.tables;
    return masks === undefined ? undefined : code.hold(load(0, load(masks, at, 'i32')));
  }

  private emitUpdate(code: FunctionBuilder, degree: number, at: Value, freshLanes: Value): void {
    const { posteriors, sums: [sumSources, sumTargets] = [posteriors, posteriors] } = this.tables;
    const messageIndex = code.hold(mul(at, code.vectorBytes / ENTRY_BYTES));
    const mask = this.maskOf(code, at);
    const edges = range(0, degree).map((place): EdgeAccess => {
      const message = this.messages + place * code.vectorBytes;
      const addressIn = (table: number): Value => load(table + place * ENTRY_BYTES, at, 'i32');
      return {
        terms: this.steps.largestColumnDegree,
        posterior: load(0, addressIn(posteriors)),
        message: andNot(load(message, messageIndex), freshLanes),
        runningSum: load(0, addressIn(sumSources)),
        storeMessage: (value) => code.store(message, messageIndex, value),
        storeSum(value) {
          const target = code.hold(addressIn(sumTargets));
          code.store(0, target, mask ? select(mask, value, load(0, target)) : value);
        },
      };
    });
    emitCheckUpdate(code, this.arithmetic, edges, singleStage(code));
  }

  private parity(code: FunctionBuilder, degree: number, at: Value): Value {
    const { biasDistance } = this.steps;
    const signs: Value[] = range(0, degree).map((place) => {
      const address = code.hold(load(this.tables.posteriors + place * ENTRY_BYTES, at, 'i32'));
      const bias = biasDistance === undefined ? undefined : load(biasDistance, address);
      return code.hold(decisionSigns(code, this.lanes, load(0, address), bias));
    });
    const mask = this.maskOf(code, at);
    return mask ? and(signs.reduce(xor), mask) : signs.reduce(xor);
  }
}
