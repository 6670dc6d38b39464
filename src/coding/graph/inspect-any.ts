/** Inspection of binary, generalized and nonbinary codes alike. */
import { type AnyJob, inPlace, plainJob, type Runner } from '../../support/job.js';
import { range } from '../../support/lists.js';
import { codeRate, rankGivenK } from '../algebra/encoder.js';
import { type AnyCode, type ClassifiedCode, classify } from '../codes/kinds.js';
import { binaryImage, type NonbinaryCode, symbolBits } from '../codes/nonbinary.js';
import { cycleWorkJob } from './cycle-work.js';
import { cycleJob } from './cycles.js';
import { factsJob, inspectGraph, type Inspection, type InspectionOptions } from './inspect.js';
import { leastMaceJob } from './mace.js';
import { symmetricForm } from './symmetry.js';

export interface FullInspection extends Inspection {
  /** Of a nonbinary code. Columns, rows, rank and roles then count symbols, while `k` and `sent` are in bits. */
  q?: number;
  /** Of a generalized code. Edges, degrees and cycles are then those of the graph of its nodes. */
  nodes?: number;
  parityRows?: Pick<Inspection, 'edges' | 'girth'>;
  /** For each length, the least over the cycles up to it and their pairs. */
  mace?: Record<number, number>;
}

const imageFactsJob = plainJob(
  'image-facts',
  (code: NonbinaryCode) => {
    const image = binaryImage(code);
    const rate = codeRate(image);
    return { rank: rankGivenK(image, rate.k) / symbolBits(code.q), ...rate };
  },
  import.meta.url,
);

export const inspectionJobs: AnyJob[] = [factsJob, cycleJob, cycleWorkJob, imageFactsJob, leastMaceJob];

/** What elimination on the graph's own matrix would get wrong. */
async function algebraOf(
  { kind, code }: ClassifiedCode,
  girth: number,
  runner: Runner,
): Promise<Partial<FullInspection>> {
  switch (kind) {
    case 'binary':
      return {};
    case 'nonbinary': {
      const { rank, k, sent } = await runner.open(imageFactsJob, null)(code);
      return { q: code.q, rank, k, sent, rates: [{ k, sent, girth }] };
    }
    case 'generalized': {
      const facts = await runner.open(factsJob, null)(code);
      const { rows, rank, k, sent, punctured, shortened } = facts;
      const nodes = code.nodes.length * code.circulantSize;
      const parityRows = { edges: facts.edges, girth: facts.girth };
      return { rows, rank, k, sent, punctured, shortened, rates: [{ k, sent, girth }], nodes, parityRows };
    }
  }
}

/** Exact measurements of the whole matrix. Punctured and shortened columns count like any other. */
export async function inspectCode(
  code: AnyCode,
  options: InspectionOptions & { mace?: boolean } = {},
  runner: Runner = inPlace,
): Promise<FullInspection> {
  const classified = classify(code);
  const graph = classified.graph();
  const measured = await inspectGraph(graph, options, runner);
  const inspection = { ...measured, ...(await algebraOf(classified, measured.girth, runner)) };
  if (!options.mace) return inspection;
  const lengths = range(0, Object.keys(measured.cycles).length).map((index) => 4 + 2 * index);
  const least = await Promise.all(
    // A pair of cycles has fewer variables than one of them has edges.
    lengths.map((length) =>
      runner.open(leastMaceJob, null)({ code: symmetricForm(graph, length).code, length }),
    ),
  );
  return {
    ...inspection,
    mace: Object.fromEntries(lengths.map((length, at) => [length, least[at] ?? Infinity])),
  };
}
