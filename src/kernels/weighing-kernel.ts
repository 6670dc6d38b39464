/**
 * The sums over all listed sets by which importance sampling weighs a frame; `coding/floor/mixture.ts` has the method.
 * Each column has two factors. A set has the product of each over its columns, and a group of sets the sum of several
 * powers of the first product, and the sum of the second.
 *
 * All of it is float64, in the order of the lists. That leaves nothing to vectors, but a set's loop is unrolled and
 * checks no bounds, which makes it several times as fast as TypeScript.
 */
import { range } from '../support/lists.js';
import type { FunctionBuilder } from './function-builder.js';
import { ModuleBuilder } from './module-builder.js';
import type { Target } from './target.js';
import { constant, le, load, mul, type Value } from './tree.js';

/** Below this the powers of a product would be subnormal, and slow. */
const LEAST_PRODUCT = 1e-30;
const FLOAT_BYTES = 8;
const PLACE_BYTES = 4;

/** Sets with equally many columns. */
export interface SetGroup {
  width: number;
  count: number;
  /** The columns of one set after another. */
  variables: Int32Array;
}

export interface WeighingDescription {
  columns: number;
  groups: SetGroup[];
  /** Consecutive, and above 1. */
  powers: number[];
}

export interface WeighingKernel {
  /** The caller fills it. A column's two factors lie side by side. */
  factors: Float64Array;
  /** Gives the sums of one group after another: those of the powers, and last that of the second product. */
  addUp(): Float64Array;
}

interface Addresses {
  factors: number;
  /** For each column of each set, where its factors lie among `factors`. */
  places: number;
  sums: number;
}

function emitGroup(
  code: FunctionBuilder,
  { factors, places, sums }: Addresses,
  powers: number[],
  width: number,
  [start, count, output]: Value[],
): void {
  const one = constant('f64', 1);
  const ofPowers = powers.map(() => code.hold(constant('f64', 0)));
  const ofSecond = code.hold(constant('f64', 0));
  const at = code.hold(start);
  code.countUp(count, 1, () => {
    const own = range(0, width).map((bit) => code.hold(load(places + bit * PLACE_BYTES, at, 'i32')));
    const productAt = (address: number): Value =>
      own.map((place) => load(address, place, 'f64')).reduce(mul, one);
    const product = code.hold(productAt(factors));
    code.increase(ofSecond, productAt(factors + FLOAT_BYTES));
    code.when(le(constant('f64', LEAST_PRODUCT), product), () => {
      const power = code.hold(
        range(1, powers[0])
          .map((): Value => product)
          .reduce(mul),
      );
      for (const sum of ofPowers) {
        code.assign(power, mul(power, product));
        code.increase(sum, power);
      }
    });
    code.increase(at, width * PLACE_BYTES);
  });
  [...ofPowers, ofSecond].forEach((sum, place) => code.store(sums + place * FLOAT_BYTES, output, sum));
}

export async function compileWeighing(
  { columns, groups, powers }: WeighingDescription,
  target: Target,
): Promise<WeighingKernel> {
  const module = new ModuleBuilder(target);
  const sumsPerGroup = powers.length + 1;
  const starts = [0];
  for (const { variables } of groups) starts.push(starts[starts.length - 1] + variables.length);
  const places = new Int32Array(starts[groups.length]);
  groups.forEach(({ variables }, group) => places.set(variables, starts[group]));
  const addresses = {
    factors: module.allocate(2 * columns * FLOAT_BYTES),
    places: module.data(places.map((column) => 2 * column * FLOAT_BYTES)),
    sums: module.allocate(groups.length * sumsPerGroup * FLOAT_BYTES),
  };
  for (const width of new Set(groups.map((group) => group.width))) {
    module.export(`addUp${width}`, ['i32', 'i32', 'i32'], (code, ...parameters) =>
      emitGroup(code, addresses, powers, width, parameters),
    );
  }
  const { functions, view } = await module.instantiate();
  const sums = view(Float64Array, addresses.sums, groups.length * sumsPerGroup);
  const routines = groups.map(({ width }) => functions[`addUp${width}`]);
  return {
    factors: view(Float64Array, addresses.factors, 2 * columns),
    addUp() {
      groups.forEach(({ count }, group) =>
        routines[group](starts[group] * PLACE_BYTES, count, group * sumsPerGroup * FLOAT_BYTES),
      );
      return sums;
    },
  };
}
