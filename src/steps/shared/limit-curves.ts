import { capacityPoint, normalApproximationFer, randomCodingFer } from '../../coding/channels/bounds.js';
import { type Channel, isGaussian } from '../../coding/channels/channel.js';
import type { Rate } from '../../coding/structure/protograph.js';
import type { Series } from '../../report/blocks.js';
import { plainJob } from '../../support/job.js';
import { range } from '../../support/lists.js';
import { roundTo, significant } from '../../support/numbers.js';
import { abscissa } from './curve-plots.js';

export const limitNames = ['capacity', 'normal-approximation', 'random-coding'] as const;

type LimitCurve = { ebn0Db?: number; probability?: number; fer: number }[];

export interface LimitCurves {
  /** Where the capacity equals the rate. */
  capacity?: { ebn0Db?: number; probability?: number };
  normalApproximation?: LimitCurve;
  randomCoding?: LimitCurve;
}

const CURVE_STEPS = 24;

export const limitsJob = plainJob(
  'limit-curves',
  ({
    wanted,
    channel,
    rate,
    points,
  }: {
    wanted: readonly string[];
    channel: Channel;
    rate: Rate;
    points: number[];
  }): LimitCurves => {
    const at = (point: number): LimitCurves['capacity'] =>
      isGaussian(channel) ? { ebn0Db: point } : { probability: point };
    const limit = capacityPoint(channel, rate);
    const ends = [...points, ...(Number.isFinite(limit) ? [limit] : [])];
    const [lowest, highest] = [Math.min(...ends), Math.max(...ends)];
    const grid = range(0, CURVE_STEPS + 1).map((step) =>
      significant(lowest + ((highest - lowest) * step) / CURVE_STEPS, 4),
    );
    const curve = (name: string, ferAt: typeof randomCodingFer): LimitCurve | undefined =>
      wanted.includes(name)
        ? [...new Set([...grid, ...points])]
            .sort((left, right) => left - right)
            .map((point) => ({ ...at(point), fer: significant(ferAt(channel, point, rate), 4) }))
        : undefined;
    return {
      capacity: wanted.includes('capacity')
        ? at(isGaussian(channel) ? roundTo(limit, 4) : significant(limit))
        : undefined,
      normalApproximation: curve('normal-approximation', normalApproximationFer),
      randomCoding: curve('random-coding', randomCodingFer),
    };
  },
  import.meta.url,
);

export function limitSeries(
  { capacity, normalApproximation, randomCoding }: LimitCurves,
  suffix: string,
): Series[] {
  const wall =
    capacity && Number.isFinite(abscissa(capacity)) ? [1, 0].map((fer) => ({ ...capacity, fer })) : undefined;
  const curves = {
    capacity: wall,
    'normal approximation': normalApproximation,
    'random-coding bound': randomCoding,
  };
  return Object.entries(curves).flatMap(([name, curve]) =>
    curve
      ? [
          {
            name: name + suffix,
            isReference: true,
            points: curve.map((point) => ({ x: abscissa(point), y: point.fer })),
          },
        ]
      : [],
  );
}
