/**
 * Joint shortening and puncturing by beam search: Wei, Yang, Jiang, Chen and Wei, "Joint Shortening and
 * Puncturing Optimization for Structured LDPC Codes" (2012).
 *
 * Each stage extends every survivor by one information column to shorten and one other column to puncture,
 * and keeps the `beam` patterns of lowest threshold. Once one count is reached, stages add only to the other.
 * It is a heuristic: a wider beam may find a better pattern. A stage ranks up to beam x k x n patterns.
 */
import { InputError, TargetError } from '../../support/errors.js';
import { inPlace, type Runner } from '../../support/job.js';
import { ascending, distinctBy, range } from '../../support/lists.js';
import { restateInformation } from '../codes/information.js';
import { bitsPerColumn, type Code } from '../structure/code.js';
import { bitsOfColumns, inBlocks } from '../structure/embedding.js';
import { designRate, type Protograph, type PruningOrder, rateLabel } from '../structure/protograph.js';
import { blocksOf, unionOfSpans } from '../structure/spans.js';
import { applyVariation, rankByThreshold } from '../threshold/ranking.js';
import { defaultThresholdSettings, type ThresholdSettings } from '../threshold/threshold.js';

export interface PruningOptions extends Partial<ThresholdSettings> {
  /** How many columns to choose, or the columns themselves. */
  shorten?: number | readonly number[];
  puncture?: number | readonly number[];
  /** Default 8. */
  beam?: number;
}

export interface Pruning {
  /** The chosen columns in the order of choice, without those that had the role before. */
  shortened: number[];
  punctured: number[];
  rate: string;
  ebn0Db: number;
  /** The threshold after each stage: with that many of the first columns of both lists. */
  stages: { shortened: number; punctured: number; rate: string; ebn0Db: number }[];
}

export async function choosePruning(
  base: Protograph,
  options: PruningOptions,
  runner: Runner = inPlace,
): Promise<Pruning> {
  const { shorten = 0, puncture = 0, beam = 8, method = 'pexit' } = options;
  const settings = { method, iterations: options.iterations ?? defaultThresholdSettings.iterations };
  const given = { shorten: listed(shorten), puncture: listed(puncture) };
  const [toShorten, toPuncture] = [shorten, puncture].map((wanted) =>
    typeof wanted === 'number' ? wanted : 0,
  );
  checkPruning(base, given, toShorten, toPuncture);

  const stages = Math.max(toShorten, toPuncture, 1);
  let survivors: Pattern[] = [given];
  for (const stage of range(0, stages)) {
    runner.progress(`stage ${stage + 1} of ${stages}`);
    const candidates = survivors.flatMap((pattern) =>
      grow(base, pattern, stage < toShorten, stage < toPuncture),
    );
    const ranked = await rankByThreshold({ base, settings, keep: beam }, distinct(candidates), runner);
    if (ranked.length === 0) {
      throw new TargetError(
        `at stage ${stage + 1} of ${stages} every pattern leaves a punctured column that is never recovered; ` +
          'puncture fewer columns or widen the beam',
      );
    }
    survivors = ranked.map(({ variation }) => ({ ...given, ...variation }));
  }
  const [best] = survivors;
  const measureStage = async (stage: number): Promise<Pruning['stages'][number]> => {
    const prefix = {
      shorten: best.shorten.slice(0, given.shorten.length + stage),
      puncture: best.puncture.slice(0, given.puncture.length + stage),
    };
    const [{ ebn0Db }] = await rankByThreshold({ base, settings, keep: 1 }, [prefix], runner);
    const rate = rateLabel(designRate(applyVariation(base, prefix)));
    return { shortened: prefix.shorten.length, punctured: prefix.puncture.length, rate, ebn0Db };
  };
  const measured = await Promise.all(range(1, stages + 1).map(measureStage));
  const { rate, ebn0Db } = measured[stages - 1];
  return { shortened: best.shorten, punctured: best.puncture, rate, ebn0Db, stages: measured };
}

interface Pattern {
  shorten: number[];
  puncture: number[];
}

function listed(wanted: number | readonly number[]): number[] {
  return typeof wanted === 'number' ? [] : [...wanted];
}

function sentColumns(base: Protograph, { shorten, puncture }: Pattern): number[] {
  const taken = new Set([...base.shortened, ...base.punctured, ...shorten, ...puncture]);
  return [...base.matrix[0].keys()].filter((column) => !taken.has(column));
}

/** The information columns, taken to be the first n - m, that are still sent. */
function shortenableColumns(base: Protograph, pattern: Pattern): number[] {
  return sentColumns(base, pattern).filter((column) => column < base.matrix[0].length - base.matrix.length);
}

function checkPruning(base: Protograph, given: Pattern, toShorten: number, toPuncture: number): void {
  const free = new Set(sentColumns(base, { shorten: [], puncture: [] }));
  for (const option of ['shorten', 'puncture'] as const) {
    for (const column of given[option]) {
      if (!free.has(column))
        throw new InputError(
          `column ${column} is not among the columns still sent: ${[...free].join(', ')}`,
          option,
        );
      free.delete(column);
    }
  }
  const { k, sent } = designRate(applyVariation(base, given));
  const most = Math.min(k - 1, shortenableColumns(base, given).length);
  if (toShorten > most) {
    const [wanted, allowed] = [toShorten, most].map((count) => count + given.shorten.length);
    throw new InputError(`cannot shorten ${wanted} columns; at most ${allowed} can go`, 'shorten');
  }
  if (sent - toPuncture <= k) {
    const rate = rateLabel({ k: k - toShorten, sent: sent - toShorten - toPuncture });
    throw new InputError(`that gives the rate ${rate}, which leaves no redundancy`, 'puncture');
  }
}

function grow(base: Protograph, pattern: Pattern, shortens: boolean, punctures: boolean): Pattern[] {
  const shortened = shortens
    ? shortenableColumns(base, pattern).map((column) => ({
        ...pattern,
        shorten: [...pattern.shorten, column],
      }))
    : [pattern];
  if (!punctures) return shortened;
  return shortened.flatMap((partial) =>
    sentColumns(base, partial).map((column) => ({ ...partial, puncture: [...partial.puncture, column] })),
  );
}

/** The same sets in another order would fill the beam. */
function distinct(patterns: Pattern[]): Pattern[] {
  return distinctBy(patterns, ({ shorten, puncture }) => `${ascending(shorten)};${ascending(puncture)}`);
}

type ChosenColumns = Pick<Pruning, 'shortened' | 'punctured'>;

/** The part of an earlier order that has been applied, and then the new columns. */
function longerOrder(
  earlier: PruningOrder | undefined,
  { shortened, punctured }: ChosenColumns,
  applied: number[],
): PruningOrder {
  const kept = (columns: number[] = []): number[] => columns.filter((column) => applied.includes(column));
  return {
    shorten: [...kept(earlier?.shorten), ...shortened],
    puncture: [...kept(earlier?.puncture), ...punctured],
  };
}

/** The result has one rate: that of the whole matrix. */
export function pruneProtograph(base: Protograph, chosen: ChosenColumns): Protograph {
  const { shortened, punctured } = chosen;
  return {
    matrix: base.matrix,
    punctured: ascending([...base.punctured, ...punctured]),
    shortened: ascending([...base.shortened, ...shortened]),
    members: base.members.slice(-1),
    pruningOrder: longerOrder(base.pruningOrder, chosen, [...base.shortened, ...base.punctured]),
  };
}

/** Columns are those of the code's protograph. The result has one rate: that of the whole matrix. */
export function pruneCode(code: Code, chosen: ChosenColumns): Code {
  const { shortened, punctured } = chosen;
  const blocks = inBlocks(code);
  const applied = blocksOf([...blocks.shortened, ...blocks.punctured], bitsPerColumn(blocks));
  const pruned = {
    ...code,
    punctured: unionOfSpans(code.punctured, bitsOfColumns(code, punctured)),
    shortened: unionOfSpans(code.shortened, bitsOfColumns(code, shortened)),
    members: code.members.slice(-1),
    pruningOrder: longerOrder(code.pruningOrder, chosen, applied),
  };
  // Shortening may take away stated information bits, or the parity bits that they rely on.
  return shortened.length > 0 ? restateInformation(pruned, code.information) : pruned;
}
