/**
 * One frame in each lane, for any matrix. A table gives each edge's addresses, and there is an unrolled
 * routine for each check degree. A lane takes a new frame as soon as its own is done.
 *
 * An iteration costs one vector update for each edge, for all slots together. A frame enters and leaves lane by lane.
 */
import { blockDegrees, type BlockMatrix } from '../support/block-matrix.js';
import { largest, range, sum } from '../support/lists.js';
import { type Arithmetic, singleStage } from './check-node.js';
import { Lanes } from './lanes.js';
import { type Layout, type Ports } from './layout.js';
import {
  and,
  type FunctionBuilder,
  int,
  load,
  type ModuleBuilder,
  op,
  or,
  store,
  VECTOR_BYTES,
  type Wat,
  xor,
} from './module-builder.js';
import { decisionSigns, type EdgeAccess, emitCheckUpdate } from './node-update.js';

const ADDRESS_BYTES = 4;

export const interleavedLayout: Layout = (module, matrix, arithmetic, ports) => {
  new InterleavedLayout(module, matrix, arithmetic, ports).define();
  return new Lanes(arithmetic.lane).count;
};

/** Consecutive rows of one degree. */
interface Run {
  degree: number;
  firstEdge: number;
  edges: number;
}

class InterleavedLayout {
  private readonly lanes: Lanes;
  private readonly columns: number;
  private readonly isFlooding: boolean;
  private readonly largestColumnDegree: number;
  private readonly runs: Run[] = [];
  private readonly posteriors: number;
  private readonly channel: number;
  private readonly biases: number;
  private readonly messages: number;
  /** Lanes that hold a new frame are 0 here for one iteration, which hides the last frame's messages. */
  private readonly oldMessageMask: number;
  /** For each edge, its column's offset. Flooding adds where its running sum comes from and goes to. */
  private readonly tables: number[];

  constructor(
    private readonly module: ModuleBuilder,
    { circulantSize: size, blockColumns, blockRows }: BlockMatrix,
    private readonly arithmetic: Arithmetic,
    private readonly ports: Ports,
  ) {
    this.lanes = new Lanes(arithmetic.lane);
    this.columns = blockColumns * size;
    this.isFlooding = arithmetic.schedule === 'flooding';
    this.largestColumnDegree = largest(blockDegrees({ circulantSize: size, blockColumns, blockRows }));
    const offsets = this.listEdges(size, blockRows);
    // Transfers move a whole vector of columns at a time, so they may run past the last column.
    const arrayBytes = (this.columns + this.lanes.count) * VECTOR_BYTES;
    const reserveIf = (isNeeded: boolean): number => module.allocate(isNeeded ? arrayBytes : 0);
    this.posteriors = reserveIf(true);
    this.channel = reserveIf(this.isFlooding);
    this.biases = reserveIf(ports.bias !== undefined);
    this.messages = module.allocate(offsets.length * VECTOR_BYTES);
    this.oldMessageMask = module.allocate(VECTOR_BYTES);
    const tables = [offsets, ...(this.isFlooding ? this.routeSums(offsets, reserveIf(true)) : [])];
    this.tables = tables.map((table) => module.data(table));
  }

  /** Notes the runs, and gives the offset of each edge's column: row by row, and rising within a row. */
  private listEdges(size: number, blockRows: BlockMatrix['blockRows']): Int32Array {
    const offsets = new Int32Array(size * sum(blockRows.map((row) => row.length)));
    let edge = 0;
    for (const row of blockRows.filter(({ length }) => length > 0)) {
      if (this.runs.at(-1)?.degree !== row.length)
        this.runs.push({ degree: row.length, firstEdge: edge, edges: 0 });
      this.runs[this.runs.length - 1].edges += size * row.length;
      for (let step = 0; step < size; step++, edge += row.length) {
        row.forEach(([column, shift], place) => {
          offsets[edge + place] = (column * size + ((step + shift) % size)) * VECTOR_BYTES;
        });
        offsets.subarray(edge, edge + row.length).sort();
      }
    }
    return offsets;
  }

  /** A column's first edge starts from the channel, and its last one leaves the new posterior. */
  private routeSums(offsets: Int32Array, sums: number): Int32Array[] {
    const firstEdge = new Int32Array(this.columns).fill(-1);
    const lastEdge = new Int32Array(this.columns);
    offsets.forEach((offset, edge) => {
      const column = offset / VECTOR_BYTES;
      if (firstEdge[column] < 0) firstEdge[column] = edge;
      lastEdge[column] = edge;
    });
    const routed = (endEdge: Int32Array, end: number): Int32Array =>
      offsets.map((offset, edge) => offset + (endEdge[offset / VECTOR_BYTES] === edge ? end : sums));
    return [routed(firstEdge, this.channel), routed(lastEdge, this.posteriors)];
  }

  define(): void {
    const degrees = [...new Set(this.runs.map(({ degree }) => degree))];
    const records = this.runs.flatMap(({ degree, firstEdge, edges }) => [
      degrees.indexOf(degree),
      firstEdge * ADDRESS_BYTES,
      (firstEdge + edges) * ADDRESS_BYTES,
    ]);
    const runTable = this.module.data(Int32Array.from(records));
    const eachRow = (code: FunctionBuilder, body: (degree: number, at: Wat) => void): void => {
      if (records.length === 0) return;
      code.countUp(int(records.length * ADDRESS_BYTES), 3 * ADDRESS_BYTES, (record) => {
        const [kind, at, end] = range(0, 3).map((field) =>
          code.hold(load(runTable + field * ADDRESS_BYTES, record, 'i32.load'), 'i32'),
        );
        degrees.forEach((degree, index) =>
          code.when(op('i32.eq', kind, int(index)), () =>
            code.doWhile(() => {
              body(degree, at);
              code.increase(at, int(degree * ADDRESS_BYTES));
              return op('i32.lt_u', at, end);
            }),
          ),
        );
      });
    };
    this.module.define('iterate', [], (code) => {
      const oldMessageMask = code.hold(load(this.oldMessageMask));
      eachRow(code, (degree, at) => this.emitRow(code, degree, at, oldMessageMask));
      code.emit(store(this.oldMessageMask, int(0), this.lanes.asIntegers.splat(code, -1)));
    });
    this.module.define('unsatisfied', [], (code) => {
      const failed = code.hold(this.lanes.splat(code, 0));
      eachRow(code, (degree, at) => this.emitParity(code, degree, at, failed));
      return this.lanes.signBits(failed);
    });
    this.defineTransfers();
  }

  private entry(table: number, place: number, at: Wat): Wat {
    return load(this.tables[table] + place * ADDRESS_BYTES, at, 'i32.load');
  }

  private emitRow(code: FunctionBuilder, degree: number, at: Wat, oldMessageMask: Wat): void {
    const messageIndex = code.hold(op('i32.mul', at, int(VECTOR_BYTES / ADDRESS_BYTES)), 'i32');
    const edges = range(0, degree).map((place): EdgeAccess => {
      const message = this.messages + place * VECTOR_BYTES;
      return {
        terms: this.largestColumnDegree,
        posterior: load(this.posteriors, this.entry(0, place, at)),
        message: and(load(message, messageIndex), oldMessageMask),
        runningSum: this.isFlooding ? load(0, this.entry(1, place, at)) : '',
        storeMessage: (value) => code.emit(store(message, messageIndex, value)),
        storeSum: (value) =>
          code.emit(
            this.isFlooding
              ? store(0, this.entry(2, place, at), value)
              : store(this.posteriors, this.entry(0, place, at), value),
          ),
      };
    });
    emitCheckUpdate(code, this.arithmetic, edges, singleStage(code));
  }

  private emitParity(code: FunctionBuilder, degree: number, at: Wat, failed: Wat): void {
    const signs = range(0, degree).map((place) => {
      const offset = code.hold(this.entry(0, place, at), 'i32');
      const bias = this.ports.bias === undefined ? undefined : load(this.biases, offset);
      return code.hold(decisionSigns(code, this.lanes, load(this.posteriors, offset), bias));
    });
    code.assign(failed, or(failed, signs.reduce(xor)));
  }

  private defineTransfers(): void {
    const { lanes, ports } = this;
    const eachVector = (code: FunctionBuilder, slot: Wat, body: (inPort: Wat, inLane: Wat) => void): void => {
      const inLane = code.hold(op('i32.mul', slot, int(lanes.bytes)), 'i32');
      code.countUp(int(this.columns * lanes.bytes), VECTOR_BYTES, (inPort) => {
        body(inPort, inLane);
        code.increase(inLane, int(lanes.count * VECTOR_BYTES));
      });
    };
    const places = range(0, lanes.count);
    this.module.define('insert', ['i32'], (code, slot) => {
      const scatter = (port: number, targets: number[]): void =>
        eachVector(code, slot, (inPort, inLane) => {
          for (const place of places) {
            const value = code.hold(load(port + place * lanes.bytes, inPort, lanes.loadOne), 'i32');
            for (const target of targets)
              code.emit(store(target + place * VECTOR_BYTES, inLane, value, lanes.storeOne));
          }
        });
      scatter(ports.channel, this.isFlooding ? [this.posteriors, this.channel] : [this.posteriors]);
      if (ports.bias !== undefined) scatter(ports.bias, [this.biases]);
      code.emit(store(this.oldMessageMask, op('i32.mul', slot, int(lanes.bytes)), int(0), lanes.storeOne));
    });
    this.module.define('extract', ['i32'], (code, slot) =>
      eachVector(code, slot, (inPort, inLane) => {
        for (const place of places) {
          const read = (array: number): Wat =>
            load(array + place * VECTOR_BYTES, inLane, lanes.isFloat ? 'f32.load' : lanes.loadOne);
          const scalar = lanes.isFloat ? 'f32' : 'i32';
          const value =
            ports.bias === undefined
              ? read(this.posteriors)
              : op(`${scalar}.add`, read(this.posteriors), read(this.biases));
          code.emit(
            store(
              ports.output + place * lanes.bytes,
              inPort,
              value,
              lanes.isFloat ? 'f32.store' : lanes.storeOne,
            ),
          );
        }
      }),
    );
  }
}
