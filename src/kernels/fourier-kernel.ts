/**
 * Belief propagation over GF(2^p) on float32 probabilities, with one frame in each lane. A check convolves its
 * inputs, which is a product after the Walsh-Hadamard transform: Davey and MacKay's decoder in the form of Declercq
 * and Fossorier, "Decoding Algorithms for Nonbinary LDPC Codes over GF(q)" (2007). An edge costs about 2 q p additions
 * an iteration. A distribution is q vectors in a row.
 *
 * For a check h1 x1 + ... + hd xd = 0, with W the transform, which is its own inverse but for a factor of q:
 *
 *   send    Q(a) ~ channel(a) times the symbol's other messages at a,   S = W(Q'), where Q'(h a) = Q(a)
 *   check   T = the product of the other edges' S
 *   reply   R(a) = W(T)(h a) / q
 */
import { range } from '../support/lists.js';
import { Distributions } from './distributions.js';
import { EDGE, EDGE_BYTES, type FourierGraph, FourierTables, wordAt } from './fourier-tables.js';
import type { FunctionBuilder } from './function-builder.js';
import { floats, integers } from './lanes.js';
import type { Instance, ModuleBuilder } from './module-builder.js';
import { add, and, call, eq, int, load, lt, mul, ne, or, select, sub, type Value, xor } from './tree.js';
import { minus, over, plus, times } from './vector-math.js';

/** The transform rounds away anything smaller, so a check says no more against a value than this. */
const LEAST_MESSAGE = 1e-7;
/** Times the least message, still a normal float32. Subnormal numbers would slow the processor down many times. */
const LEAST_LIKELIHOOD = 1e-30;
/** Adding and subtracting this turns what would become subnormal into 0. */
const FLUSH = 1e-9;

export interface FourierDescription extends FourierGraph {
  schedule: 'layered' | 'flooding';
}

/**
 * Defines `iterate` and `unsatisfied` as a `Layout` does. The second also fills `decisions`. `insert(slot, likelihoods)`
 * starts a frame from the address of q float32 for each symbol, which must be normalised. It raises the least of
 * them, and reads them until the next iteration. `posterior(symbol)` fills `posterior`.
 */
export class FourierDecoder {
  readonly slots: number;
  /** An i32 vector for each symbol. */
  readonly decisions: number;
  /** A distribution. */
  readonly posterior: number;
  private readonly distributions: Distributions;
  private readonly tables: FourierTables;
  /** The product of a symbol's channel and messages so far, and a vector of the factors that would normalise it. */
  private readonly product: number;
  private readonly scale: number;
  /** The product of the transforms of the edges after the one that is replied to. */
  private readonly running: number;
  /** A vector that is all ones in a slot's lane from `insert` until the next iteration ends. */
  private readonly freshLanes: number;
  /** For each slot, the address that `insert` got. */
  private readonly sources: number;

  constructor(
    private readonly module: ModuleBuilder,
    private readonly description: FourierDescription,
  ) {
    const { vectorBytes } = module;
    this.slots = floats.countIn(module);
    this.distributions = new Distributions(module, description.q);
    [this.posterior, this.product, this.running] = range(0, 3).map(() => this.distributions.reserve(1));
    [this.scale, this.freshLanes, this.sources] = range(0, 3).map(() => module.allocate(vectorBytes));
    this.decisions = module.allocate(description.symbols * vectorBytes);
    this.tables = new FourierTables(module, this.distributions, description, description.schedule);
    this.defineInsertion();
    this.defineVariableNode();
    this.defineCheckNode();
    this.defineIteration();
    this.defineDecisions();
  }

  /** Idle slots are computed too, so their messages must not be 0. */
  reset(instance: Instance): void {
    const { messages, edges } = this.tables;
    floats.view(instance, messages, edges * this.description.q * this.slots).fill(1);
  }

  /** New frames are copied symbol by symbol, all together, so that each of the channel's vectors is fetched once. */
  private defineInsertion(): void {
    const { module, tables, distributions } = this;
    const { q, symbols } = this.description;
    module.define('insert', ['i32', 'i32'], (code, slot, likelihoods) => {
      const least = floats.splat(code, LEAST_LIKELIHOOD);
      code.eachVector(symbols * q * floats.bytes, (index) => {
        const address = code.hold(add(likelihoods, index));
        code.store(0, address, floats.larger(load(0, address), least));
      });
      code.store(this.sources, mul(slot, floats.bytes), likelihoods);
      code.store(this.freshLanes, mul(slot, floats.bytes), -1);
    });
    module.define('takeFreshFrames', ['i64'], (code, fresh) =>
      code.countUp(symbols, 1, (symbol) =>
        code.eachBit(fresh, (slot) => {
          const lane = code.hold(mul(slot, floats.bytes));
          const source = code.hold(add(load(this.sources, lane, 'i32'), mul(symbol, q * floats.bytes)));
          const target = code.hold(add(lane, mul(symbol, distributions.bytes)));
          for (const value of range(0, q))
            code.store(tables.channel + value * code.vectorBytes, target, wordAt(source, value));
        }),
      ),
    );
  }

  /** Gives what reads the normalised product, or a channel's distribution while `scale` is 1. */
  private normalised(code: FunctionBuilder): (offset: number, address: Value) => Value {
    const scale = code.hold(load(this.scale));
    const least = floats.splat(code, LEAST_LIKELIHOOD);
    return (offset, address) => floats.larger(times(load(offset, address), scale), least);
  }

  /**
   * `variableNode(record, skipped, firstStale)` multiplies a symbol's channel by its messages but one, and gives the
   * address to read with `normalised`. In the lanes of new frames, the messages from `firstStale` on count as 1.
   */
  private defineVariableNode(): void {
    const { module, distributions, product } = this;
    const defineWeighing = (name: string, isStale: boolean): void =>
      module.define(name, ['i32', 'i32'], (code, source, message) => {
        const one = floats.splat(code, 1);
        const read = this.normalised(code);
        const isFresh = code.hold(load(this.freshLanes));
        const total = distributions.total(code, (offset, index) => {
          const stored = load(offset, add(message, index));
          const factor = isStale ? select(isFresh, one, stored) : stored;
          const value = code.hold(times(read(offset, add(source, index)), factor));
          code.store(product + offset, index, value);
          return value;
        });
        code.store(this.scale, 0, over(one, total));
      });
    defineWeighing('weigh', false);
    defineWeighing('weighByStale', true);
    module.define('variableNode', ['i32', 'i32', 'i32'], (code, record, skipped, firstStale) => {
      const source = code.hold(wordAt(record, 0));
      const message = wordAt(record, 1);
      const hasFresh = code.hold(ne(floats.signBits(load(this.freshLanes)), 0));
      code.store(this.scale, 0, floats.splat(code, 1));
      code.repeatWhile(message, () => {
        code.when(ne(message, skipped), () => {
          const isStale = code.hold(and(hasFresh, eq(lt(message, firstStale), 0)));
          code.when(isStale, () => code.call('weighByStale', source, message));
          code.when(eq(isStale, 0), () => code.call('weigh', source, message));
          code.assign(source, product);
        });
        code.increase(record, 4);
      });
      return source;
    });
  }

  /** The distribution of a symbol given all its messages. */
  private readPosterior(code: FunctionBuilder, symbol: Value): (offset: number, index: Value) => Value {
    const source = code.hold(call('i32', 'variableNode', this.tables.recordOf(symbol), 0, -1));
    const read = this.normalised(code);
    return (offset, index) => read(offset, add(source, index));
  }

  /** `send(edge)` gives a check the transform of h times a symbol, and `check(first, end)` replies to all its edges. */
  private defineCheckNode(): void {
    const { module, distributions } = this;
    module.define('send', ['i32'], (code, edge) => {
      const message = wordAt(edge, EDGE.message);
      // A layered decoder has renewed the messages of the rows before this one.
      const firstStale = this.description.schedule === 'layered' ? message : 0;
      const source = code.hold(call('i32', 'variableNode', wordAt(edge, EDGE.symbol), message, firstStale));
      const read = this.normalised(code);
      const [spectrum, quotients] = [EDGE.spectrum, EDGE.quotients].map((field) =>
        code.hold(wordAt(edge, field)),
      );
      distributions.transform(code, {
        read: (offset, index) => read(0, add(source, distributions.lookUp(quotients, offset, index))),
        between: spectrum,
        write: (offset, index, value) => code.store(offset, add(spectrum, index), value),
      });
    });
    module.define('multiply', ['i32', 'i32', 'i32'], (code, target, left, right) =>
      distributions.each(code, (offset, index) => {
        const factors = [left, right].map((address) => load(offset, add(address, index)));
        code.store(offset, add(target, index), flushedProduct(code, factors[0], factors[1]));
      }),
    );
    module.define('reply', ['i32', 'i32', 'i32'], (code, edge, before, after) =>
      this.emitReply(code, edge, before, after),
    );
    module.define('check', ['i32', 'i32'], (code, first, end) => this.emitCheck(code, first, end));
  }

  /** @param before The address of the product of the transforms of the edges before this one. */
  private emitReply(code: FunctionBuilder, edge: Value, before: Value, after: Value): void {
    const { distributions } = this;
    const [message, quotients] = [EDGE.message, EDGE.quotients].map((field) =>
      code.hold(wordAt(edge, field)),
    );
    const [scale, least] = [1 / this.description.q, LEAST_MESSAGE].map((value) => floats.splat(code, value));
    distributions.transform(code, {
      read: (offset, index) =>
        flushedProduct(code, load(offset, add(before, index)), load(offset, add(after, index))),
      between: int(this.product),
      write(offset, index, value) {
        const place = add(message, distributions.lookUp(quotients, offset, index));
        code.store(0, place, floats.larger(times(value, scale), least));
      },
    });
  }

  /** Keeps the product of the edges before each in its message, and then comes back with those after. */
  private emitCheck(code: FunctionBuilder, first: Value, end: Value): void {
    const { q } = this.description;
    const ones = this.module.data(new Float32Array(q * this.slots).fill(1));
    const edge = code.hold(first);
    const last = code.hold(sub(end, EDGE_BYTES));
    const before = code.hold(ones);
    code.repeatWhile(ne(edge, last), () => {
      const next = code.hold(wordAt(add(edge, EDGE_BYTES), EDGE.message));
      code.call('multiply', next, before, wordAt(edge, EDGE.spectrum));
      code.assign(before, next);
      code.increase(edge, EDGE_BYTES);
    });
    const after = code.hold(ones);
    code.repeatWhile(ne(edge, first), () => {
      code.call('reply', edge, wordAt(edge, EDGE.message), after);
      code.call('multiply', this.running, after, wordAt(edge, EDGE.spectrum));
      code.assign(after, this.running);
      code.increase(edge, -EDGE_BYTES);
    });
    code.call('reply', first, ones, after);
  }

  private defineIteration(): void {
    const { module, tables } = this;
    const send = (code: FunctionBuilder, first: Value, end: Value): void =>
      code.countUp(sub(end, first), EDGE_BYTES, (edge) => code.call('send', add(first, edge)));
    module.define('iterate', [], (code) => {
      const fresh = code.hold(floats.signBits(load(this.freshLanes)));
      code.when(ne(fresh, 0), () => code.call('takeFreshFrames', fresh));
      const isLayered = this.description.schedule === 'layered';
      if (!isLayered) tables.eachRow(code, (first, end) => send(code, first, end));
      tables.eachRow(code, (first, end) => {
        if (isLayered) send(code, first, end);
        code.call('check', first, end);
      });
      code.store(this.freshLanes, 0, integers.splat(code, 0));
    });
  }

  private defineDecisions(): void {
    const { module, distributions, tables } = this;
    module.export('posterior', ['i32'], (code, symbol) => {
      const read = this.readPosterior(code, symbol);
      distributions.each(code, (offset, index) =>
        code.store(this.posterior + offset, index, read(offset, index)),
      );
    });
    module.define('decide', ['i32'], (code, symbol) => {
      const likeliest = distributions.likeliest(code, this.readPosterior(code, symbol));
      code.store(this.decisions, mul(symbol, code.vectorBytes), likeliest);
    });
    module.define('unsatisfied', ['i64'], (code) => {
      code.countUp(this.description.symbols, 1, (symbol) => code.call('decide', symbol));
      const zero = integers.splat(code, 0);
      const failed = code.hold(zero);
      tables.eachRow(code, (first, end) => {
        const syndrome = code.hold(zero);
        code.countUp(sub(end, first), EDGE_BYTES, (edge) =>
          code.assign(syndrome, xor(syndrome, this.termOf(code, code.hold(add(first, edge))))),
        );
        code.assign(failed, or(failed, syndrome));
      });
      return integers.signBits(integers.op('gt', failed, zero));
    });
  }

  /** h x for the decided x: the sum of h times each power of 2 that x holds. Addition in GF(2^p) is XOR. */
  private termOf(code: FunctionBuilder, edge: Value): Value {
    const decision = code.hold(load(this.decisions, mul(wordAt(edge, EDGE.column), code.vectorBytes)));
    const multiples = code.hold(wordAt(edge, EDGE.multiples));
    const terms = range(0, Math.log2(this.description.q)).map((bit) => {
      const hasBit = integers.op('shr', integers.op('shl', decision, 31 - bit), 31);
      return and(hasBit, integers.op('splat', wordAt(multiples, bit)));
    });
    return terms.reduce(xor);
  }
}

function flushedProduct(code: FunctionBuilder, left: Value, right: Value): Value {
  const flush = floats.splat(code, FLUSH);
  return minus(plus(times(left, right), flush), flush);
}
