import { describe, expect, test } from 'vitest';
import { confidenceInterval, Random } from '../../../src/index.js';
import { crossingOf, gainOver } from '../../../src/coding/simulation/crossing.js';
import type { StopRule } from '../../../src/coding/simulation/point.js';
import { findRequiredSnr } from '../../../src/coding/simulation/required-snr.js';
import { Simulation } from '../../../src/coding/simulation/simulate.js';
import { normalTail } from '../../../src/coding/statistics.js';
import { ascending, range, sum } from '../../../src/support/lists.js';
import { bisect } from '../../../src/support/numbers.js';
import { tanner } from '../../support/codes.js';
import { takesAllSeeds } from '../../support/thorough.js';

type Curve = (ebn0Db: number) => number;

const TARGET = 1e-3;
const curves: Record<string, Curve> = {
  steep: (db) => normalTail(8 * (db - 1.2)),
  usual: (db) => normalTail(2.2 * (db - 1)),
  flat: (db) => Math.min(1, 0.05 * Math.exp(-0.58 * db)),
  'near a floor': (db) => Math.min(1, normalTail(4 * (db - 1)) + 4e-4 * Math.exp(-1.5 * (db - 1.7))),
};
const seeds = range(0, takesAllSeeds ? 2000 : 200);

/** Each seed moves the curve, so that the crossing takes every place between the points. */
function movedBy(curve: Curve, seed: number) {
  const offset = (seed * 0.618034) % 1;
  const moved: Curve = (db) => curve(db - offset);
  return { curve: moved, truth: bisect(-5, 30, (db) => moved(db) < TARGET, 30) };
}

const MANY_FRAMES = 1e9;
const limitsByErrors = new Map<number, number[]>();

/** For rare errors the limits depend on their count alone, which saves most of the time of these tests. */
function intervalOf(errors: number, frames: number) {
  if (frames < 20 * errors) return confidenceInterval(errors, frames);
  if (!limitsByErrors.has(errors)) limitsByErrors.set(errors, confidenceInterval(errors, MANY_FRAMES));
  return limitsByErrors.get(errors)!.map((limit) => (limit * MANY_FRAMES) / frames);
}

/** Draws the gaps between errors. As in a simulation, the seed and the point fix them, and a longer run continues a shorter. */
function measure(curve: Curve, seed: number, ebn0Db: number, stop: StopRule) {
  const random = new Random(seed, Math.round(1e6 * (ebn0Db + 100)));
  const logSurvival = Math.log1p(-Math.max(curve(ebn0Db), 1e-100));
  let [frames, frameErrors] = [0, 0];
  while (frameErrors < stop.frameErrors && frames <= stop.maxFrames) {
    frames += 1 + Math.floor(Math.log(1 - random.fraction()) / logSurvival);
    if (frames <= stop.maxFrames) frameErrors++;
  }
  frames = Math.min(frames, stop.maxFrames);
  const [ferLow, ferHigh] = intervalOf(frameErrors, frames);
  return { ebn0Db, frames, frameErrors, fer: frameErrors / frames, ferLow, ferHigh };
}

function simulationOf(curve: Curve, seed: number) {
  return {
    settings: { channel: { kind: 'awgn' } },
    rate: { k: 1, sent: 2 },
    measure: async (ebn0Db: number, stop: StopRule) => ({ point: measure(curve, seed, ebn0Db, stop) }),
  } as unknown as Simulation;
}

interface Run {
  truth: number;
  estimate: number;
  low: number;
  high: number;
}

const coverageOf = (runs: Run[]) =>
  runs.filter(({ truth, low, high }) => low <= truth && truth <= high).length / runs.length;

/** The median width, over that of an interval which knows the errors of the estimate and just covers 95% of them. */
function excessWidthOf(runs: Run[]) {
  const widths = ascending(runs.map(({ low, high }) => high - low));
  const errors = ascending(runs.map(({ truth, estimate }) => Math.abs(estimate - truth)));
  return widths[runs.length >> 1] / (2 * errors[Math.floor(0.95 * runs.length)]);
}

describe('the interval of the required SNR', () => {
  test.each(Object.keys(curves).flatMap((name) => [10, 20, 50].map((errors) => [name, errors] as const)))(
    'covers 95% on a curve that is %s, with %i errors',
    async (name, frameErrors) => {
      const runs = await Promise.all(
        seeds.map(async (seed) => {
          const { curve, truth } = movedBy(curves[name], seed);
          const search = { targetFer: TARGET, frameErrors, maxEbn0Db: 30 };
          const found = await findRequiredSnr(simulationOf(curve, seed), search);
          const frames = sum(found.points.map((point) => point.frames));
          return { truth, estimate: found.ebn0Db, low: found.ebn0DbLow, high: found.ebn0DbHigh, frames };
        }),
      );
      expect(coverageOf(runs)).toBeGreaterThanOrEqual(0.95);
      expect(excessWidthOf(runs)).toBeLessThan(name === 'flat' ? 2.5 : 2);
      const pointsWorth = (sum(runs.map(({ frames }) => frames)) * TARGET) / (frameErrors * runs.length);
      expect(pointsWorth).toBeLessThan(11);
    },
  );

  test.runIf(takesAllSeeds).each([20, 50, 100])(
    'covers 95% with the real simulator, with %i errors',
    async (frameErrors) => {
      const search = async (seed: number, errors: number) => {
        const decoder = { rule: 'normalized-min-sum', iterations: 20 } as const;
        const simulation = await Simulation.of(tanner, { channel: { kind: 'awgn' }, decoder, seed });
        return findRequiredSnr(simulation, { targetFer: 3e-2, frameErrors: errors });
      };
      const truth = (await search(0, 20_000)).ebn0Db;
      const runs: Run[] = [];
      for (const seed of range(1, 601)) {
        const { ebn0Db, ebn0DbLow, ebn0DbHigh } = await search(seed, frameErrors);
        runs.push({ truth, estimate: ebn0Db, low: ebn0DbLow, high: ebn0DbHigh });
      }
      console.log(
        `${frameErrors} errors: coverage ${coverageOf(runs)}, width ${excessWidthOf(runs).toFixed(2)}`,
      );
      expect(coverageOf(runs)).toBeGreaterThanOrEqual(0.95);
    },
    600_000,
  );

  test('has no upper end where the curve stays at the target, and stops at maxEbn0Db', async () => {
    const level: Curve = (db) => Math.max(curves.steep(db), 0.97 * TARGET);
    const { ebn0DbHigh, points } = await findRequiredSnr(simulationOf(level, 1), {
      targetFer: TARGET,
      maxEbn0Db: 8,
    });
    expect(ebn0DbHigh).toBeGreaterThan(8);
    expect(points.at(-1)!.ebn0Db).toBe(8);
  });

  test('a target that every channel meets is refused', async () => {
    const simulation = simulationOf(() => 0.01, 1);
    await expect(findRequiredSnr(simulation, { targetFer: 0.5 })).rejects.toThrow('below 0.5 even at');
  });
});

describe('the interval of a gain', () => {
  function crossingOnGrid(name: string, place: number, seed: number, stepDb: number, frameErrors: number) {
    const { curve, truth } = movedBy(curves[name], place);
    const stop = { frameErrors, maxFrames: (100 * frameErrors) / TARGET };
    const middle = Math.round(truth / stepDb);
    const points = range(middle - 3, middle + 4).map((index) => measure(curve, seed, index * stepDb, stop));
    return { truth, crossing: crossingOf(points, TARGET) };
  }

  test.each([
    ['usual', 'usual', 0.1, 10, 'another'],
    ['usual', 'usual', 0.25, 50, 'the same'],
    ['usual', 'flat', 0.5, 20, 'another'],
    ['flat', 'flat', 0.5, 50, 'the same'],
    ['usual', 'usual', 1, 100, 'another'],
    ['usual', 'near a floor', 0.5, 100, 'the same'],
  ])(
    'covers 95%: %s against %s, %f dB apart, %i errors, %s seed',
    (name, baseline, stepDb, errors, which) => {
      const runs = seeds.flatMap((seed): Run[] => {
        const own = crossingOnGrid(name, seed, seed, stepDb, errors);
        const other = crossingOnGrid(
          baseline,
          7 * seed + 3,
          which === 'another' ? seed + 1e6 : seed,
          stepDb,
          errors,
        );
        if (!own.crossing || !other.crossing) return [];
        const { gainDb, gainDbLow, gainDbHigh } = gainOver(own.crossing, other.crossing);
        return [{ truth: other.truth - own.truth, estimate: gainDb, low: gainDbLow!, high: gainDbHigh! }];
      });
      expect(runs.length).toBeGreaterThan(0.8 * seeds.length);
      expect(coverageOf(runs)).toBeGreaterThanOrEqual(0.95);
      // On a coarse grid the bends of like curves cancel in the gain, which the interval cannot count on.
      expect(excessWidthOf(runs)).toBeLessThan(stepDb < 1 ? 3 : 6);
    },
  );

  test('exact points on a coarse grid still leave room for the bend', () => {
    const points = range(1, 5).map((ebn0Db) => {
      const fer = curves.usual(ebn0Db);
      return { ebn0Db, fer, ferLow: fer, ferHigh: fer };
    });
    // Q(3.0902) = 0.001.
    const truth = 1 + 3.0902 / 2.2;
    const { ebn0Db, ebn0DbLow, ebn0DbHigh } = crossingOf(points, TARGET)!;
    expect(truth - ebn0Db).toBeGreaterThan(0.05);
    expect([ebn0DbLow! <= truth, truth <= ebn0DbHigh!]).toEqual([true, true]);
  });
});
