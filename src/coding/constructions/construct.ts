/**
 * The list of algebraic constructions, each with the options that it needs and takes. Every code that is built is
 * then measured, and where a paper gives a formula for the rank, the two must agree.
 */
import { InputError } from '../../support/errors.js';
import { codeFacts, type CodeFacts } from '../graph/inspect.js';
import type { Code } from '../structure/code.js';
import { type Accumulated, withAccumulator } from './accumulator.js';
import { arrayCode, type ArrayOptions, vandermondeCode } from './array.js';
import { bibdCode, type BibdOptions } from './bibd.js';
import { codeOfDesign, type Design } from './design.js';
import { geometryCode, type GeometryCode, type GeometryOptions } from './geometry-code.js';
import { latinSquareCode, type LatinSquareOptions } from './latin-square.js';
import { cyclicDesign, radicalDesign, resolvableDesign, type SteinerOptions } from './steiner.js';
import { transversalDesign, type TransversalOptions } from './transversal.js';

type AllOptions = ArrayOptions &
  BibdOptions &
  LatinSquareOptions &
  SteinerOptions &
  TransversalOptions &
  GeometryOptions & {
    baseBlock?: readonly number[];
    /** The weight of an accumulator, or the gaps between its ones. */
    accumulator?: number | readonly number[];
  };

type Built = { code: Code } & Partial<
  ReturnType<typeof bibdCode> &
    ReturnType<typeof latinSquareCode> &
    GeometryCode &
    Omit<Accumulated & ReturnType<typeof transversalDesign>, 'design'>
>;

function fromDesign({ design, ...details }: { design: Design }, { accumulator }: AllOptions): Built {
  if (accumulator === undefined) return { code: codeOfDesign(design), ...details };
  const { design: accumulated, ...encoder } = withAccumulator(design, accumulator);
  return { code: codeOfDesign(accumulated), ...details, ...encoder };
}

interface Family {
  needs: (keyof AllOptions)[];
  takes: (keyof AllOptions)[];
  build(options: AllOptions): Built;
}

const steiner = (designOf: (options: AllOptions) => Design, ...takes: Family['takes']): Family => ({
  needs: ['points', 'weight'],
  takes: ['parts', 'accumulator', ...takes],
  build: (options) => fromDesign({ design: designOf(options) }, options),
});

const geometry = (kind: Parameters<typeof geometryCode>[0]): Family => ({
  needs: ['q'],
  takes: ['dimension', 'type'],
  build: (options) => geometryCode(kind, options),
});

const families = {
  array: { needs: ['rows', 'size'], takes: ['columns'], build: (options) => ({ code: arrayCode(options) }) },
  vandermonde: {
    needs: ['rows', 'columns', 'size'],
    takes: [],
    build: (options) => ({ code: vandermondeCode(options) }),
  },
  bibd: { needs: ['q', 'informationColumns'], takes: ['primitive', 'parityShifts'], build: bibdCode },
  'latin-square': {
    needs: ['q'],
    takes: ['rows', 'columns', 'firstRow', 'firstColumn', 'eta', 'primitive'],
    build: latinSquareCode,
  },
  'cyclic-design': steiner(cyclicDesign, 'baseBlock'),
  'radical-design': steiner(radicalDesign),
  'resolvable-design': steiner(resolvableDesign),
  'transversal-design': {
    needs: ['q'],
    takes: ['scales', 'weight', 'selectFor', 'parts', 'accumulator'],
    build: (options) => fromDesign(transversalDesign(options), options),
  },
  'projective-geometry': geometry('projective'),
  'affine-geometry': geometry('affine'),
  'euclidean-geometry': geometry('euclidean'),
} satisfies Record<string, Family>;

export const familyNames = Object.keys(families) as (keyof typeof families)[];

export type ConstructionOptions = { family: keyof typeof families } & Partial<AllOptions>;
export type Construction = Built & { facts: CodeFacts };

export function checkFamilyOptions({ family, ...options }: ConstructionOptions): void {
  const { needs, takes }: Family = families[family];
  const missing = needs.find((name) => options[name] === undefined);
  if (missing) throw new InputError(`"${missing}" is missing: ${family} needs ${needs.join(', ')}`);
  const allowed: string[] = [...needs, ...takes];
  const stray = Object.entries(options).find(
    ([name, value]) => value !== undefined && !allowed.includes(name),
  );
  if (stray) throw new InputError(`${family} takes ${allowed.join(', ')}`, stray[0]);
}

export function constructCode(options: ConstructionOptions): Construction {
  checkFamilyOptions(options);
  const built: Built = families[options.family].build(options as AllOptions);
  const facts = codeFacts(built.code);
  if (built.formulaRank !== undefined && built.formulaRank !== facts.rank)
    throw new Error(`elimination gives the rank ${facts.rank}, but the formula ${built.formulaRank}`);
  return { ...built, facts };
}
