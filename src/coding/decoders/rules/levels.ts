/** Magnitudes to a quantizer's levels, on vectors. `quantizeUnits` is the twin. */
import { type Alphabet, type CheckNode, vector, type Value } from '../../../kernels/index.js';
import { magnitudeCells } from '../quantizer.js';

const { and, bisect, inPairs, stepTables, xor } = vector;

/** So many comparisons side by side end sooner than a bisection, whose rounds wait for each other. */
const MOST_COMPARISONS = 8;

/** What a rule makes of a level, in two forms that agree. */
export interface LevelMap {
  of(level: number): number;
  /** On vectors. It gets uniform levels alone. */
  emit(level: Value): Value;
}

const unchanged: LevelMap = { of: (level) => level, emit: (level) => level };

/** For each level but 0, the least whole magnitude that goes to it. */
export function levelThresholds(alphabet: Alphabet): number[] {
  return magnitudeCells(alphabet)
    .slice(1)
    .map(({ from }) => Math.ceil(from));
}

/** To the nearest uniform level, halves up. */
function emitUniformLevel(check: CheckNode, magnitude: Value, alphabet: Alphabet): Value {
  const { lanes } = check;
  const step = 1 << alphabet.stepBits;
  const limited = lanes.smaller(magnitude, check.splat(alphabet.uniformTop + Number(alphabet.isAsymmetric)));
  return step === 1 ? limited : and(lanes.op('add', limited, check.splat(step / 2)), check.splat(-step));
}

/** By a comparison with each growing level. Gives the output of the highest that is reached, or else 0. */
function emitComparisons(check: CheckNode, magnitude: Value, { thresholds, outputs }: vector.Steps): Value {
  const { lanes } = check;
  const reaches = (threshold: number): Value => lanes.op('gt', magnitude, check.splat(threshold - 1));
  const candidates = thresholds.map((threshold, step) => and(reaches(threshold), check.splat(outputs[step])));
  return inPairs(candidates, (left, right) => lanes.larger(left, right));
}

/**
 * Takes held magnitudes to their levels, and those through a map that never falls. Tables give all levels at once.
 * Without them the uniform levels are found by rounding, and the growing ones by comparisons or by bisection.
 *
 * @param needsTopBit Set if the magnitudes may be too large for signed lanes.
 */
export function emitLevels(
  check: CheckNode,
  magnitudes: Value[],
  alphabet: Alphabet,
  map: LevelMap = unchanged,
  needsTopBit: boolean = false,
): Value[] {
  const { code, lanes } = check;
  const { exponential } = alphabet;
  const ofUniform = (magnitude: Value): Value => map.emit(emitUniformLevel(check, magnitude, alphabet));
  if (exponential.length === 0) return magnitudes.map((magnitude) => code.hold(ofUniform(magnitude)));

  const outputs = magnitudeCells(alphabet).map(({ level }) => map.of(level));
  const tables = stepTables(code, lanes, {
    thresholds: levelThresholds(alphabet),
    outputs: outputs.slice(1),
  });
  if (tables) return magnitudes.map((magnitude) => code.hold(tables(magnitude)));

  // Comparisons are signed, so magnitudes that need the top bit are moved down first.
  const bias = needsTopBit ? ~lanes.top : 0;
  const moved = magnitudes.map((magnitude) =>
    bias === 0 ? magnitude : code.hold(xor(magnitude, check.splat(bias))),
  );
  const growing = {
    thresholds: exponential.map((level) => level + bias),
    outputs: outputs.slice(-exponential.length),
  };
  const ofGrowing =
    exponential.length <= MOST_COMPARISONS
      ? moved.map((magnitude) => emitComparisons(check, magnitude, growing))
      : bisect(code, lanes, moved, growing.thresholds).map((lookUp) => lookUp([0, ...growing.outputs]));
  return magnitudes.map((magnitude, place) =>
    code.hold(lanes.larger(ofUniform(magnitude), ofGrowing[place])),
  );
}
