import { InputError } from '../../support/errors.js';
import { codeRate } from '../algebra/encoder.js';
import { bitsPerColumn, type Code, codeMembers, sentCount } from '../structure/code.js';
import {
  designRate,
  type Protograph,
  protographMembers,
  type Rate,
  rateLabel,
} from '../structure/protograph.js';
import { spanLength } from '../structure/spans.js';

export interface WantedRate {
  value: number;
  tolerance: number;
}

/** A fraction such as "4/5" must match exactly, a decimal such as 0.667 to three places. */
export function parseRate(rate: string | number, option: string = 'rate'): WantedRate {
  const [numerator, denominator, ...rest] = String(rate).split('/').map(Number);
  const value = numerator / (denominator ?? 1);
  if (rest.length > 0 || !(value > 0 && value <= 1)) {
    throw new InputError(`"${rate}" is no rate; write a fraction such as 4/5 or a number up to 1`, option);
  }
  return { value, tolerance: denominator === undefined ? 5e-4 : 1e-12 };
}

export function matchesRate({ k, sent }: Rate, { value, tolerance }: WantedRate): boolean {
  return Math.abs(k / sent - value) <= tolerance;
}

function choose<Item>(
  items: Item[],
  rates: Rate[],
  rate: string | number,
  option?: string,
): Item | undefined {
  const wanted = parseRate(rate, option);
  const distance = (index: number): number => Math.abs(rates[index].k / rates[index].sent - wanted.value);
  const matching = [...rates.keys()].filter((index) => matchesRate(rates[index], wanted));
  return items[matching.sort((left, right) => distance(left) - distance(right))[0]];
}

function noSuchRate(rate: string | number, rates: Rate[], option: string = 'rate'): never {
  throw new InputError(`the family has no rate ${rate}; it has ${rates.map(rateLabel).join(', ')}`, option);
}

export function selectProtograph(family: Protograph, rate: string | number, option?: string): Protograph {
  const members = protographMembers(family);
  const rates = members.map(designRate);
  return choose(members, rates, rate, option) ?? noSuchRate(rate, rates, option);
}

/** Goes by the design rate first, so that a family with dependent rows keeps the names of its rates. */
export function selectCode(family: Code, rate: string | number): Code {
  const members = codeMembers(family);
  const rates = members.map((member) => {
    const k =
      (member.blockColumns - member.blockRows.length) * member.circulantSize - spanLength(member.shortened);
    const [sent, size] = [sentCount(member), bitsPerColumn(member)];
    return k % size === 0 && sent % size === 0 ? { k: k / size, sent: sent / size } : { k, sent };
  });
  return (
    choose(members, rates, rate) ?? choose(members, members.map(codeRate), rate) ?? noSuchRate(rate, rates)
  );
}
