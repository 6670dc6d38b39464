import { grouped } from '../support/numbers.js';

/** Far above real use, and checked before the work that they guard. */
export const specLimits = {
  specBytes: 2_000_000,
  inputFileBytes: 400_000_000,
  nesting: 64,
  /** In one file, with every alias written out. */
  values: 2_000_000,
  instances: 100_000,
  pipelineDepth: 16,
} as const;

/** The size of a tree with every alias and parameter written out. */
export type Extent = Record<'values' | 'height', number>;

/** The limit that such a tree crosses, if any. */
export function excessOf({ values, height }: Extent): string | undefined {
  if (height > specLimits.nesting) return `nest more than ${specLimits.nesting} deep`;
  return values > specLimits.values ? `give more than ${grouped(specLimits.values)} values` : undefined;
}
