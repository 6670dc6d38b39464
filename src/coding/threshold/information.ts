import { range } from '../../support/lists.js';
import { designRate, type Protograph } from '../structure/protograph.js';

/** The columns whose error rate the analyses report: the first k. They are numbered without the shortened ones. */
export function informationIndices(protograph: Protograph): number[] {
  return range(0, designRate(protograph).k);
}
