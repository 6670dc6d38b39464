import { range } from '../../support/lists.js';
import { designRate, type Protograph } from '../structure/protograph.js';

/** Where the information columns stand among those that are not shortened, as the analyses number them. */
export function informationIndices(protograph: Protograph): number[] {
  return range(0, designRate(protograph).k);
}
