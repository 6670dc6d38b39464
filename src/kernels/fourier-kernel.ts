/**
 * Belief propagation over GF(2^p) on float32 probabilities, four frames to a vector. A check convolves its
 * inputs, which is a product after the Walsh-Hadamard transform: Davey and MacKay's decoder in the form of Declercq
 * and Fossorier, "Decoding Algorithms for Nonbinary LDPC Codes over GF(q)" (2007). An edge costs about 2 q p additions
 * an iteration. A distribution is q vectors in a row, and every loop over them is unrolled.
 *
 * For a check h1 x1 + ... + hd xd = 0, with W the transform, which is its own inverse but for a factor of q:
 *
 *   send    Q(a) ~ channel(a) times the symbol's other messages at a,   S = W(Q'), where Q'(h a) = Q(a)
 *   check   T = the product of the other edges' S
 *   reply   R(a) = W(T)(h a) / q
 */
import { range } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import { floats, integers } from './lanes.js';
import type { ModuleBuilder } from './module-builder.js';
import {
  add,
  and,
  int,
  le,
  load,
  ne,
  SEGMENT_BYTES as VECTOR_BYTES,
  select,
  shl,
  sub,
  type Value,
} from './tree.js';
import { minus, over, plus, times } from './vector-math.js';

/** The transform rounds away anything smaller, so a check says no more against a value than this. */
const LEAST_MESSAGE = 1e-7;
/** Times the least message, still a normal float32. Subnormal numbers would slow the processor down many times. */
export const LEAST_LIKELIHOOD = 1e-30;
/** Adding and subtracting this turns what would become subnormal into 0. */
const FLUSH = 1e-9;

export interface FourierGraph {
  q: number;
  symbols: number;
  /** For each check, the symbol and the coefficient of each edge. */
  rows: [symbol: number, coefficient: number][][];
  /** At index h q + a, the product of h and a. */
  products: ArrayLike<number>;
}

/** Addresses. The first three hold distributions, and `decisions` one i32 vector for each symbol. */
export interface FourierArrays {
  channel: number;
  messages: number;
  belief: number;
  decisions: number;
}

const word = (address: Value, index: number): Value => load(4 * index, address, 'i32');

/** The Walsh-Hadamard transform: W(low, high) = (W(low) + W(high), W(low) - W(high)). */
function butterflies(code: FunctionBuilder, values: Value[]): Value[] {
  if (values.length === 1) return [code.hold(values[0])];
  const half = values.length / 2;
  const [low, high] = [values.slice(0, half), values.slice(half)].map((part) => butterflies(code, part));
  return [plus, minus].flatMap((combine) => low.map((value, at) => code.hold(combine(value, high[at]))));
}

function total(values: Value[]): Value {
  const half = values.length / 2;
  return half < 1 ? values[0] : plus(total(values.slice(0, half)), total(values.slice(half)));
}

/** Where each of a row of records starts, and last where the row ends. */
function startsOf(first: number, sizes: number[]): number[] {
  const starts = [first];
  for (const size of sizes) starts.push(starts[starts.length - 1] + size);
  return starts;
}

/** The words of an edge's record. */
const EDGE = { symbol: 0, products: 1, message: 2, spectrum: 3 };
const EDGE_BYTES = 16;

class FourierKernel {
  readonly arrays: FourierArrays;
  private readonly offsets: number[];
  private readonly running: number;
  /** Records. That of a symbol is its channel's address, then those of its messages, then 0. */
  private readonly symbolRecords: number;
  private readonly symbolList: number;
  private readonly rowStarts: number;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly graph: FourierGraph,
  ) {
    const { q, symbols, rows } = graph;
    const edges = rows.flat();
    const bytes = q * VECTOR_BYTES;
    this.offsets = range(0, q).map((value) => value * VECTOR_BYTES);
    // The belief comes first, so that no message has the address 0.
    const [belief, running, channel, messages, spectra] = [1, 1, symbols, edges.length, edges.length].map(
      (count) => module.allocate(count * bytes),
    );
    this.arrays = { belief, channel, messages, decisions: module.allocate(symbols * VECTOR_BYTES) };
    this.running = running;
    const records = range(0, symbols).map((symbol) => [channel + symbol * bytes]);
    edges.forEach(([symbol], edge) => records[symbol].push(messages + edge * bytes));
    this.symbolRecords = module.data(Int32Array.from(records.flatMap((record) => [...record, 0])));
    const recordOf = startsOf(
      this.symbolRecords,
      records.map(({ length }) => 4 * (length + 1)),
    );
    this.symbolList = module.data(Int32Array.from(recordOf));
    const products = module.data(Int16Array.from(graph.products, (value) => value * VECTOR_BYTES));
    const edgeRecord = ([symbol, coefficient]: [number, number], edge: number): number[] => [
      recordOf[symbol],
      products + 2 * q * coefficient,
      messages + edge * bytes,
      spectra + edge * bytes,
    ];
    const edgeRecords = module.data(Int32Array.from(edges.flatMap(edgeRecord)));
    const rowBytes = rows.filter(({ length }) => length > 0).map(({ length }) => length * EDGE_BYTES);
    this.rowStarts = module.data(Int32Array.from(startsOf(edgeRecords, rowBytes)));
  }

  private read(address: Value): Value[] {
    return this.offsets.map((offset) => load(offset, address));
  }

  private write(code: FunctionBuilder, address: Value, values: Value[]): void {
    values.forEach((value, at) => code.store(this.offsets[at], address, value));
  }

  /** Where h a lies in a distribution, for each a. */
  private multiples(code: FunctionBuilder, edge: Value, address: Value): Value[] {
    const table = code.hold(word(edge, EDGE.products));
    return this.offsets.map((_, value) => add(address, load(2 * value, table, 'u16')));
  }

  /** `variableNode(record, skipped)` leaves in `belief` the normalised product of a symbol's channel and its messages but one. */
  defineBelief(): void {
    const belief = int(this.arrays.belief);
    this.module.define('variableNode', ['i32', 'i32'], (code, record, skipped) => {
      this.write(code, belief, this.read(code.hold(word(record, 0))));
      code.doWhile(() => {
        code.increase(record, int(4));
        const message = code.hold(word(record, 0));
        code.when(and(ne(message, skipped), ne(message, int(0))), () => {
          const factors = this.read(message);
          const products = this.read(belief).map((value, at) => code.hold(times(value, factors[at])));
          const scale = code.hold(over(floats.splat(code, 1), total(products)));
          const least = floats.splat(code, LEAST_LIKELIHOOD);
          this.write(
            code,
            belief,
            products.map((value) => floats.larger(times(value, scale), least)),
          );
        });
        return message;
      });
    });
    this.module.export('posterior', ['i32'], (code, symbol) => {
      const record = load(this.symbolList, shl(symbol, int(2)), 'i32');
      code.call('variableNode', record, int(0));
    });
  }

  defineArithmetic(): void {
    this.module.define('transform', ['i32'], (code, address) =>
      this.write(code, address, butterflies(code, this.read(address))),
    );
    this.module.define('multiply', ['i32', 'i32', 'i32'], (code, target, left, right) => {
      const [flush, factors] = [floats.splat(code, FLUSH), this.read(right)];
      this.write(
        code,
        target,
        this.read(left).map((value, at) => minus(plus(times(value, factors[at]), flush), flush)),
      );
    });
  }

  /** `send(edge)` gives a check the transform of h times a symbol, and `reply(edge)` turns the one in `belief` back. */
  defineEdges(): void {
    const belief = int(this.arrays.belief);
    this.module.define('send', ['i32'], (code, edge) => {
      code.call('variableNode', word(edge, EDGE.symbol), word(edge, EDGE.message));
      const spectrum = code.hold(word(edge, EDGE.spectrum));
      const values = this.read(belief);
      this.multiples(code, edge, spectrum).forEach((place, value) => code.store(0, place, values[value]));
      code.call('transform', spectrum);
    });
    this.module.define('reply', ['i32'], (code, edge) => {
      code.call('transform', belief);
      const [scale, least] = [1 / this.graph.q, LEAST_MESSAGE].map((value) => floats.splat(code, value));
      const values = this.multiples(code, edge, belief).map((place) =>
        floats.larger(times(load(0, place), scale), least),
      );
      this.write(code, code.hold(word(edge, EDGE.message)), values);
    });
  }

  /** `check(first, end)` keeps the product of the edges before each in its message, and then comes back with those after. */
  defineCheck(): void {
    const running = int(this.running);
    this.module.define('check', ['i32', 'i32'], (code, first, end) => {
      const ones = this.offsets.map(() => floats.splat(code, 1));
      const edge = code.hold(first);
      this.write(code, code.hold(word(edge, EDGE.message)), ones);
      const last = code.hold(add(end, int(-EDGE_BYTES)));
      code.when(ne(edge, last), () =>
        code.doWhile(() => {
          const next = word(edge, EDGE.message + EDGE_BYTES / 4);
          code.call('multiply', next, word(edge, EDGE.message), word(edge, EDGE.spectrum));
          code.increase(edge, int(EDGE_BYTES));
          return ne(edge, last);
        }),
      );
      this.write(code, running, ones);
      code.doWhile(() => {
        code.call('multiply', int(this.arrays.belief), word(edge, EDGE.message), running);
        code.call('reply', edge);
        code.call('multiply', running, running, word(edge, EDGE.spectrum));
        code.increase(edge, int(-EDGE_BYTES));
        return le(first, edge);
      });
    });
  }

  /** The lowest of the likeliest values. */
  private decide(code: FunctionBuilder, symbol: Value): void {
    code.call('posterior', symbol);
    const [first, ...others] = this.read(int(this.arrays.belief));
    const [best, choice, value] = [first, integers.splat(code, 0), integers.splat(code, 0)].map((start) =>
      code.hold(start),
    );
    for (const other of others) {
      code.assign(value, integers.op('add', value, integers.splat(code, 1)));
      code.assign(choice, select(floats.op('gt', other, best), value, choice));
      code.assign(best, floats.larger(best, other));
    }
    code.store(this.arrays.decisions, shl(symbol, int(4)), choice);
  }

  defineIteration(schedule: 'layered' | 'flooding'): void {
    const rows = this.graph.rows.filter(({ length }) => length > 0).length;
    const passes = schedule === 'layered' ? [['send', 'check']] : [['send'], ['check']];
    this.module.export('iterate', [], (code) => {
      for (const pass of passes) {
        code.countUp(int(4 * rows), 4, (row) => {
          const [first, end] = [0, 4].map((offset) => code.hold(load(this.rowStarts + offset, row, 'i32')));
          if (pass.includes('send'))
            code.countUp(sub(end, first), EDGE_BYTES, (edge) => code.call('send', add(first, edge)));
          if (pass.includes('check')) code.call('check', first, end);
        });
      }
      code.countUp(int(this.graph.symbols), 1, (symbol) => this.decide(code, symbol));
    });
  }
}

/** Defines `iterate()`, which ends with the decisions, and `posterior(symbol)`. The channel must be normalised. */
export function addFourierDecoder(
  module: ModuleBuilder,
  graph: FourierGraph,
  schedule: 'layered' | 'flooding',
): FourierArrays {
  const kernel = new FourierKernel(module, graph);
  kernel.defineBelief();
  kernel.defineArithmetic();
  kernel.defineEdges();
  kernel.defineCheck();
  kernel.defineIteration(schedule);
  return kernel.arrays;
}
