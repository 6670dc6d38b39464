import { expect, test } from 'vitest';
import { Random } from '../../src/index.js';
import { type LaneName, Lanes } from '../../src/kernels/lanes.js';
import { ModuleBuilder } from '../../src/kernels/module-builder.js';
import { load, type VectorOperation } from '../../src/kernels/tree.js';
import { range } from '../../src/support/lists.js';
import { clamp } from '../../src/support/numbers.js';
import { backEnds, targetFor } from '../support/targets.js';

/** What `tree.ts` says of each operation, on plain numbers. A typed array wraps or rounds the result afterwards. */
type Twin = (left: number, right: number, lanes: Lanes) => number;
const unsigned = (value: number, { bytes }: Lanes) => (value < 0 ? value + 256 ** bytes : value);
const saturated = (value: number, { top }: Lanes) => clamp(value, ~top, top);
const integers: LaneName[] = ['i8', 'i16', 'i32'];
const narrow: LaneName[] = ['i8', 'i16'];
const all: LaneName[] = [...integers, 'f32'];
const SHIFT = 3;

const laneWise: [VectorOperation, LaneName[], Twin][] = [
  ['add', all, (a, b) => a + b],
  ['sub', all, (a, b) => a - b],
  ['mul', ['f32'], (a, b) => a * b],
  ['div', ['f32'], (a, b) => a / b],
  ['sqrt', ['f32'], Math.sqrt],
  ['abs', integers, Math.abs],
  ['addSaturated', narrow, (a, b, lanes) => saturated(a + b, lanes)],
  ['subSaturated', narrow, (a, b, lanes) => saturated(a - b, lanes)],
  ['subSaturatedUnsigned', narrow, (a, b, lanes) => Math.max(0, unsigned(a, lanes) - unsigned(b, lanes))],
  ['min', all, (a, b) => (b < a ? b : a)],
  ['max', all, (a, b) => (b > a ? b : a)],
  ['minUnsigned', integers, (a, b, lanes) => Math.min(unsigned(a, lanes), unsigned(b, lanes))],
  ['maxUnsigned', integers, (a, b, lanes) => Math.max(unsigned(a, lanes), unsigned(b, lanes))],
  ['eq', all, (a, b) => (a === b ? -1 : 0)],
  ['gt', all, (a, b) => (a > b ? -1 : 0)],
  ['shl', integers, (a) => a << SHIFT],
  ['shr', integers, (a) => a >> SHIFT],
  ['shrUnsigned', integers, (a, _, lanes) => unsigned(a, lanes) >>> SHIFT],
  ['andNot', ['i32'], (a, b) => a & ~b],
  ['negateWhere', integers, (a, b) => (b < 0 ? -a : a)],
  // These get the two operands, and then both again in reverse.
  ['addWhereEqual', integers, (a, b) => (b === a ? a + b : a)],
  ['addWhereGreater', integers, (a, b) => (b > a ? a + b : a)],
];

/** The ends of the range, both zeros and small numbers come often, so that ties and saturation do. */
function operands(lanes: Lanes, count: number, random: Random) {
  const special = lanes.isFloat ? [0, -0, 1, -1, 1e-40, 3e38] : [0, 1, -1, 15, 16, lanes.top, ~lanes.top];
  const any = () => (lanes.isFloat ? 100 * random.normal() : random.word());
  return lanes.array(
    range(0, count).map(() => (random.below(2) ? any() : special[random.below(special.length)])),
  );
}

interface Case {
  operation: VectorOperation;
  lanes: Lanes;
  result: Lanes;
  /** Keeps an operand within what the operation is defined for. */
  limit?: (value: number) => number;
  twin(left: number[], right: number[]): number[];
}

function narrowing(operation: VectorOperation, from: LaneName, to: LaneName, limits: [number, number]): Case {
  const lanes = new Lanes(from);
  const twin = (left: number[], right: number[]) =>
    range(0, left.length / lanes.inSegment).flatMap((segment) =>
      [left, right].flatMap((side) =>
        side
          .slice(segment * lanes.inSegment, (segment + 1) * lanes.inSegment)
          .map((value) => clamp(value, ...limits)),
      ),
    );
  return { operation, lanes, result: new Lanes(to), twin };
}

const [i8, i16, i32, f32] = all.map((name) => new Lanes(name));
const cases: Case[] = [
  ...laneWise.flatMap(([operation, names, twin]) =>
    names.map((name): Case => {
      const lanes = new Lanes(name);
      const result = operation === 'eq' || operation === 'gt' ? lanes.asIntegers : lanes;
      return {
        operation,
        lanes,
        result,
        twin: (left, right) => left.map((a, at) => twin(a, right[at], lanes)),
      };
    }),
  ),
  {
    operation: 'mulRounded',
    lanes: i16,
    result: i16,
    limit: (value) => value & 0x7fff,
    twin: (left, right) => left.map((a, at) => Math.floor((a * right[at]) / 32_768 + 0.5)),
  },
  { operation: 'toFloat', lanes: i32, result: f32, twin: (left) => left },
  {
    operation: 'toInteger',
    lanes: f32,
    result: i32,
    limit: (value) => clamp(value, -1e9, 1e9),
    twin: (left) => left,
  },
  narrowing('narrow', 'i16', 'i8', [-128, 127]),
  narrowing('narrow', 'i32', 'i16', [-32_768, 32_767]),
  narrowing('narrowUnsigned', 'i16', 'i8', [0, 255]),
  narrowing('narrowUnsigned', 'i32', 'i16', [0, 65_535]),
  {
    operation: 'swizzle',
    lanes: i8,
    result: i8,
    twin: (left, right) =>
      right.map((index, at) => (index >= 0 && index < 16 ? left[(at & ~15) + index] : 0)),
  },
];

const UNARY = ['sqrt', 'abs', 'toFloat', 'toInteger'];

test.for(backEnds)(
  'every operation on vectors is as the tree defines it, in %s',
  async (backEnd, context) => {
    const module = new ModuleBuilder(await targetFor(context, backEnd));
    const [left, right, output] = range(0, 3).map(() => module.allocate(module.vectorBytes));
    cases.forEach(({ operation, lanes }, number) =>
      module.export(`case${number}`, [], (code) => {
        const second = operation.startsWith('sh') ? [SHIFT] : UNARY.includes(operation) ? [] : [load(right)];
        const compared = operation.startsWith('addWhere') ? [load(right), load(left)] : [];
        code.store(output, 0, lanes.op(operation, load(left), ...second, ...compared));
      }),
    );
    for (const lanes of [i8, i16, i32])
      module.export(`signs_${lanes.name}`, [], (code) => code.store(output, 0, lanes.signBits(load(left))));
    module.export('firstLane', [], () => i32.op('firstLane', load(left)));
    const instance = await module.instantiate();
    const random = new Random(1);
    const fill = (lanes: Lanes, address: number, limit = (value: number) => value) => {
      const view = lanes.view(instance, address, lanes.countIn(module));
      view.set(operands(lanes, view.length, random).map(limit));
      return [...view];
    };

    for (let round = 0; round < 60; round++) {
      cases.forEach(({ operation, lanes, result, limit, twin }, number) => {
        const expected = [...result.array(twin(fill(lanes, left, limit), fill(lanes, right, limit)))];
        instance.functions[`case${number}`]();
        expect([...result.view(instance, output, expected.length)], `${operation} ${lanes.name}`).toEqual(
          expected,
        );
      });
      for (const lanes of [i8, i16, i32]) {
        const signs = fill(lanes, left).map((value) => Number(value < 0));
        instance.functions[`signs_${lanes.name}`]();
        expect(instance.view(BigUint64Array, output, 1)[0]).toBe(BigInt(`0b${signs.reverse().join('')}`));
      }
      const [first] = fill(i32, left);
      expect(instance.functions.firstLane()).toBe(first);
    }
  },
);
