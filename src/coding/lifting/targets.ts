/**
 * What a lift must meet. Girth and ACE become one kind of constraint: a least ACE for each cycle length, which is
 * the ACE spectrum of Asvadi, Banihashemi and Ahmadian-Attari (2011). A girth g asks for an ACE that no cycle has,
 * at every length below g. Trapping sets, distance and MACE concern more than one cycle, and are kept apart.
 */
import { InputError } from '../../support/errors.js';
import { largest, range } from '../../support/lists.js';
import type { ConstraintNode } from '../codes/nodes.js';
import { selectProtograph } from '../codes/rate.js';
import type { BaseEdge, CycleConstraint } from '../graph/closed-walks.js';
import { designRate, type Member, type Protograph, rateLabel } from '../structure/protograph.js';

export type { BaseEdge, CycleConstraint };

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

/** The targets that take a search of the lifted code, for the rate that has these leading rows. */
export interface SetConstraint {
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
  constraints: CycleConstraint[];
  setConstraints: SetConstraint[];
  /** Blocks whose shift is not free. */
  fixed: (BaseEdge & { shift: number })[];
  /** Of the protograph, if the rows stand for block codes. */
  nodes?: ConstraintNode[];
}

/**
 * At index h, the least ACE allowed for a cycle of length 2h: the most that any target of that length or more asks.
 */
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
export function cycleConstraintsOf(base: Protograph, targets: LiftTargets): CycleConstraint[] {
  const forRates = (targets.rates ?? []).map((target, index) => {
    const member = selectProtograph(base, target.rate, `rates.${index}.rate`);
    const leastAce = leastAces(target, `rates.${index}.`);
    return { rows: member.matrix.length, leastAce, rate: rateLabel(designRate(member)) };
  });
  return [{ rows: base.matrix.length, leastAce: leastAces(targets) }, ...forRates];
}

export function setConstraintsOf(base: Protograph, targets: LiftTargets): SetConstraint[] {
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

/** The lengths after which the constraint falls. The others follow from them. */
export function decisiveTargets({ leastAce }: Pick<CycleConstraint, 'leastAce'>): AceTarget[] {
  return leastAce.flatMap((min, half) =>
    half > 1 && min > (leastAce[half + 1] ?? 0) ? [{ length: 2 * half, min }] : [],
  );
}

export function targetText({ length, min }: AceTarget): string {
  return min >= FORBIDDEN ? `girth ${length + 2}` : `ACE ${min} up to length ${length}`;
}

export function constraintText(constraint: CycleConstraint): string {
  const texts = decisiveTargets(constraint).map(targetText);
  const text = (constraint.leastAce[2] >= FORBIDDEN ? texts : ['girth 4', ...texts]).join(', ');
  return constraint.rate ? `${text} at rate ${constraint.rate}` : text;
}
