/** What a lift must meet. Girth and ACE become one kind of demand: a least ACE for each cycle length. */
import { InputError } from '../../support/errors.js';
import { largest, range } from '../../support/lists.js';
import type { ConstraintNode } from '../codes/nodes.js';
import { selectProtograph } from '../codes/rate.js';
import type { BaseEdge, Demand } from '../graph/closed-walks.js';
import { designRate, type Member, type Protograph, rateLabel } from '../structure/protograph.js';

export type { BaseEdge, Demand };

/** Every cycle up to this length needs at least this ACE. */
export interface AceTarget {
  length: number;
  min: number;
}

export interface AvoidedClass {
  a: number;
  b: number;
  /** Default `leafless`. */
  kind?: 'elementary' | 'leafless' | 'absorbing';
}

export interface RateTargets {
  /** No cycle may be shorter. */
  girth?: number;
  /** Several make a spectrum. */
  ace?: AceTarget | readonly AceTarget[];
  /** As `ace`, and also for each pair of such cycles that meet. */
  mace?: AceTarget;
  /** Classes of elementary trapping sets that must be empty. */
  avoid?: readonly AvoidedClass[];
  /** No codeword may have fewer bits sent. */
  minDistance?: number;
}

export interface LiftTargets extends RateTargets {
  /** Further targets, each for one rate of a family, with the degrees that its columns have there. */
  rates?: readonly (RateTargets & { rate: string | number })[];
}

export interface SetDemand {
  rows: number;
  punctured: number[];
  shortened: number[];
  avoid: readonly AvoidedClass[];
  minDistance?: number;
  mace?: AceTarget;
}

/** More ACE than any cycle has, so that asking for it forbids the length. */
export const FORBIDDEN = 1_000_000;

/** One stage of lifting. */
export interface LiftProblem {
  matrix: number[][];
  members: Member[];
  size: number;
  demands: Demand[];
  setDemands: SetDemand[];
  /** Blocks whose shift is not free. */
  fixed: (BaseEdge & { shift: number })[];
  /** Of the protograph, if the rows stand for block codes. */
  nodes?: ConstraintNode[];
}

export function leastAces({ girth = 4, ace = [], mace }: RateTargets, option: string = ''): number[] {
  const targets = [{ length: girth - 2, min: FORBIDDEN }, ...[ace].flat(), ...(mace ? [mace] : [])];
  const odd = targets.findIndex(({ length }) => length % 2 !== 0);
  if (odd >= 0) {
    const [found, name] =
      odd === 0 ? [girth, 'girth'] : [targets[odd].length, targets[odd] === mace ? 'mace' : 'ace'];
    throw new InputError(`found ${found}; cycle lengths are even`, option + name);
  }
  return range(0, largest(targets.map(({ length }) => length)) / 2 + 1).map((half) =>
    largest(targets.filter(({ length }) => length >= 2 * half).map(({ min }) => min)),
  );
}

/** The first is that of the whole matrix. */
export function demandsOf(base: Protograph, targets: LiftTargets): Demand[] {
  const forRates = (targets.rates ?? []).map((target, index) => {
    const member = selectProtograph(base, target.rate, `rates.${index}.rate`);
    const leastAce = leastAces(target, `rates.${index}.`);
    return { rows: member.matrix.length, leastAce, rate: rateLabel(designRate(member)) };
  });
  return [{ rows: base.matrix.length, leastAce: leastAces(targets) }, ...forRates];
}

export function setDemandsOf(base: Protograph, targets: LiftTargets): SetDemand[] {
  const forRates = (targets.rates ?? []).map((target) => ({
    member: selectProtograph(base, target.rate),
    target,
  }));
  return [{ member: base, target: targets }, ...forRates]
    .filter(({ target }) => target.minDistance !== undefined || target.avoid?.length || target.mace)
    .map(({ member: { matrix, punctured, shortened }, target: { avoid = [], minDistance, mace } }) => ({
      rows: matrix.length,
      punctured,
      shortened,
      avoid,
      minDistance,
      mace,
    }));
}

/** The lengths after which the demand falls. The others follow from them. */
export function decisiveTargets({ leastAce }: Pick<Demand, 'leastAce'>): AceTarget[] {
  return leastAce.flatMap((min, half) =>
    half > 1 && min > (leastAce[half + 1] ?? 0) ? [{ length: 2 * half, min }] : [],
  );
}

export function targetText({ length, min }: AceTarget): string {
  return min >= FORBIDDEN ? `girth ${length + 2}` : `ACE ${min} up to length ${length}`;
}

export function demandText(demand: Demand): string {
  const texts = decisiveTargets(demand).map(targetText);
  const text = (demand.leastAce[2] >= FORBIDDEN ? texts : ['girth 4', ...texts]).join(', ');
  return demand.rate ? `${text} at rate ${demand.rate}` : text;
}
