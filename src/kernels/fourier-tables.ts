/** The graph of a nonbinary code, as the records that lead the Fourier decoder to its distributions. */
import { largest, range } from '../support/lists.js';
import type { Distributions } from './distributions.js';
import type { FunctionBuilder } from './function-builder.js';
import type { ModuleBuilder } from './module-builder.js';
import { load, mul, type Value } from './tree.js';

export interface FourierGraph {
  q: number;
  symbols: number;
  /** For each check, the symbol and the coefficient of each edge. No coefficient is 0. */
  rows: [symbol: number, coefficient: number][][];
  /** At index h q + a, the product of h and a. */
  products: ArrayLike<number>;
}

/**
 * The words of an edge's record. All but `column` are addresses. With h its coefficient, `quotients` lists for each a
 * where a / h lies in a distribution, and `multiples` lists h times each power of 2.
 */
export const EDGE = { column: 0, symbol: 1, quotients: 2, multiples: 3, message: 4, spectrum: 5 };
export const EDGE_BYTES = 24;

export function wordAt(address: Value, index: number): Value {
  return load(4 * index, address, 'i32');
}

/** Where each of a row of records starts, and last where the row ends. */
function startsOf(first: number, sizes: number[]): number[] {
  const starts = [first];
  for (const size of sizes) starts.push(starts[starts.length - 1] + size);
  return starts;
}

export class FourierTables {
  /** A distribution for each symbol. */
  readonly channel: number;
  /** A distribution for each of the `edges`. */
  readonly messages: number;
  readonly edges: number;
  private readonly symbolList: number;
  private readonly rowStarts: number;
  private readonly rowCount: number;

  constructor(
    module: ModuleBuilder,
    distributions: Distributions,
    { q, symbols, rows: allRows, products }: FourierGraph,
    schedule: 'layered' | 'flooding',
  ) {
    const { bytes } = distributions;
    const rows = allRows.filter(({ length }) => length > 0);
    const edges = rows.flat();
    const isLayered = schedule === 'layered';
    this.channel = distributions.reserve(symbols);
    const messages = distributions.reserve(edges.length);
    this.messages = messages;
    this.edges = edges.length;
    // A layered decoder is done with one row's transforms before it takes the next, so they stay in the nearest cache.
    const spectra = distributions.reserve(
      isLayered ? largest(rows.map(({ length }) => length)) : edges.length,
    );
    const places = rows.flatMap((row) => range(0, row.length));

    // A symbol's record is its channel's address, then those of its messages, then 0.
    const records = range(0, symbols).map((symbol) => [this.channel + symbol * bytes]);
    edges.forEach(([symbol], edge) => records[symbol].push(messages + edge * bytes));
    const recordOf = startsOf(
      module.data(Int32Array.from(records.flatMap((record) => [...record, 0]))),
      records.map(({ length }) => 4 * (length + 1)),
    );
    this.symbolList = module.data(Int32Array.from(recordOf));

    const quotientTable = new Int16Array(q * q);
    for (const factor of range(1, q))
      for (const value of range(0, q))
        quotientTable[factor * q + products[factor * q + value]] = value * module.vectorBytes;
    const quotients = module.data(quotientTable);
    const powers = range(0, Math.log2(q)).map((bit) => 1 << bit);
    const multiples = module.data(
      Int32Array.from(range(0, q).flatMap((factor) => powers.map((power) => products[factor * q + power]))),
    );

    const edgeRecord = ([symbol, coefficient]: [number, number], edge: number): number[] => [
      symbol,
      recordOf[symbol],
      quotients + 2 * q * coefficient,
      multiples + 4 * powers.length * coefficient,
      messages + edge * bytes,
      spectra + (isLayered ? places[edge] : edge) * bytes,
    ];
    const edgeRecords = module.data(Int32Array.from(edges.flatMap(edgeRecord)));
    const rowBytes = rows.map(({ length }) => length * EDGE_BYTES);
    this.rowStarts = module.data(Int32Array.from(startsOf(edgeRecords, rowBytes)));
    this.rowCount = rows.length;
  }

  recordOf(symbol: Value): Value {
    return load(this.symbolList, mul(symbol, 4), 'i32');
  }

  /** `body` gets where the records of a row's edges start and end. No row is empty. */
  eachRow(code: FunctionBuilder, body: (first: Value, end: Value) => void): void {
    if (this.rowCount === 0) return;
    code.countUp(4 * this.rowCount, 4, (row) => {
      const [first, end] = [0, 4].map((offset) => code.hold(load(this.rowStarts + offset, row, 'i32')));
      body(first, end);
    });
  }
}
