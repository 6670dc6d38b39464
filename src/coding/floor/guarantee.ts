/**
 * Tries every error pattern of one weight. Where the decoder treats the rotations of a pattern alike, one of each
 * orbit is enough; otherwise the circulants are given up, and each pattern is an orbit of its own.
 *
 * The counts are exact. With n bits sent and circulants of size Z, that takes about C(n, weight) / Z decodings.
 */
import { InputError } from '../../support/errors.js';
import { type AnyJob, inPlace, type Job, openCheckpoint, type Runner } from '../../support/job.js';
import { range, sum } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { binomial } from '../../support/subsets.js';
import type { DecoderOptions } from '../decoders/options.js';
import { compareLists, type Orbit, orbitNamedBy } from '../sets/orbits.js';
import { auditedGraphJob, type SetGraph, setGraph, withoutCirculants } from '../sets/set-graph.js';
import { type SetList, setListOf } from '../sets/set-list.js';
import { factsOf, type SetTally, listOrbit, mergeTallies, emptyTally } from '../sets/tally.js';
import { type Code, sentCount } from '../structure/code.js';
import {
  commutesWithRotation,
  type Decode,
  designPatternDecoder,
  type PatternDecoders,
  patternDecoders,
  type PatternSetup,
} from './pattern-decoder.js';

export interface GuaranteeOptions {
  weight: number;
  decoder: DecoderOptions;
  /** The crossover probability that a soft decoder's LLRs are made for. Default 0.01. */
  probability?: number;
  /** The most orbits to try. Default 1e10. */
  budget?: number;
  /** The most failing orbits to list. Default 10,000. */
  maxListed?: number;
}

export interface Guarantee {
  patterns: number;
  /** Patterns after which some bit is wrong, and those of them that ended in another codeword. */
  failures: number;
  undetected: number;
  /** For a FAID with several tables: the failures that are left after each. */
  failuresByTable: number[];
  /** The failing patterns. */
  sets: SetList;
}

/**
 * What some tasks found: the failing patterns left after each table, those that ended in a codeword, and their
 * list.
 */
interface Outcome {
  byTable: number[];
  undetected: number;
  tally: SetTally;
}

const PATTERNS_PER_TASK = 500_000;
const TASKS_PER_BATCH = 32;

function sentColumns({ copies }: SetGraph): number[] {
  return [...copies.keys()].filter((column) => copies[column] > 0);
}

/**
 * Each orbit has a least pattern. That begins with the first bit of a block, and its bits in that block are the least
 * of their rotations. This compares the first `count` bits, all in one block, with the least of their other rotations
 * that hold that first bit. It is negative if they come before it, and 0 if they are the same.
 */
function compareWithRotations(pattern: readonly number[], count: number, circulantSize: number): number {
  let order = -1;
  for (let first = 1; first < count && order <= 0; first++) {
    let difference = 0;
    for (let place = 1; place < count && difference === 0; place++) {
      const moved =
        first + place < count ? pattern[first + place] : pattern[first + place - count] + circulantSize;
      difference = pattern[place] - pattern[0] - (moved - pattern[first]);
    }
    order = Math.max(order, difference);
  }
  return order;
}

function bitsInFirstBlock(pattern: readonly number[], circulantSize: number): number {
  let count = 1;
  while (count < pattern.length && pattern[count] - pattern[0] < circulantSize) count++;
  return count;
}

/** Undefined if the pattern is not the least of its orbit. That needs a closer look only where rotations tie. */
function orbitOfTried(pattern: number[], circulantSize: number): Orbit | undefined {
  const order = compareWithRotations(pattern, bitsInFirstBlock(pattern, circulantSize), circulantSize);
  return order < 0 ? { variables: pattern, size: circulantSize } : orbitNamedBy(pattern, circulantSize);
}

/**
 * Completes patterns whose first places among the sent columns are given. Rotations that leave the bits of the first
 * block in place are weeded out later, among the failures.
 */
function complete(graph: SetGraph, sent: number[], prefix: number[], weight: number, decode: Decode): void {
  const size = graph.circulantSize;
  const pattern = range(0, weight).map((bit) => sent[prefix[bit] ?? 0]);
  const mayBeLeast = (inBlock: number): boolean => compareWithRotations(pattern, inBlock, size) <= 0;
  const extendBeyondBlock = (bits: number, from: number): void => {
    for (let place = from; place < sent.length; place++) {
      pattern[bits] = sent[place];
      if (bits + 1 === weight) decode(pattern);
      else extendBeyondBlock(bits + 1, place + 1);
    }
  };
  const extendInBlock = (bits: number, from: number): void => {
    let place = from;
    for (; bits < weight && place < sent.length && sent[place] - pattern[0] < size; place++) {
      pattern[bits] = sent[place];
      extendInBlock(bits + 1, place + 1);
    }
    leaveBlock(bits, bits, place);
  };
  // Once the next bit lies past the first block, the bits in that block are final, and one test serves all.
  const leaveBlock = (inBlock: number, bits: number, from: number): void => {
    if (!mayBeLeast(inBlock)) return;
    if (bits === weight) decode(pattern);
    else extendBeyondBlock(bits, from);
  };
  const inBlock = bitsInFirstBlock(pattern.slice(0, prefix.length), size);
  const next = prefix[prefix.length - 1] + 1;
  if (inBlock === prefix.length) extendInBlock(inBlock, next);
  else leaveBlock(inBlock, prefix.length, next);
}

const guaranteeJob: Job<
  PatternSetup,
  { graph: SetGraph; decoders: PatternDecoders },
  { prefixes: number[][]; weight: number; maxListed: number },
  Outcome
> = {
  name: 'try-patterns',
  module: import.meta.url,
  prepare: async (setup) => ({ graph: setGraph(setup.code), decoders: await patternDecoders(setup) }),
  async run({ graph, decoders }, { prefixes, weight, maxListed }) {
    const sent = sentColumns(graph);
    const wrongAfterEach = await decoders.run((decoder) =>
      decoder.decodeInTurn(decoder.design.lookups ?? [undefined], (decode) => {
        for (const prefix of prefixes) complete(graph, sent, prefix, weight, decode);
      }),
    );
    // Only the representative of an orbit is kept, and it counts for all its rotations.
    const stages = wrongAfterEach.map((wrong) =>
      wrong.flatMap(({ pattern, isUndetected }) => {
        const orbit = orbitOfTried(pattern, graph.circulantSize);
        return orbit ? [{ variables: orbit.variables, size: orbit.size, isUndetected }] : [];
      }),
    );
    const last = stages[stages.length - 1];
    last.sort((left, right) => compareLists(left.variables, right.variables));
    const tally = emptyTally();
    for (const { variables, size } of last.slice(0, maxListed))
      listOrbit(tally, { variables, size }, factsOf(graph, variables));
    const count = (orbits: { size: number }[]): number => sum(orbits.map(({ size }) => size));
    return {
      byTable: stages.map(count),
      undetected: count(last.filter(({ isUndetected }) => isUndetected)),
      tally,
    };
  },
};

export const guaranteeJobs: AnyJob[] = [auditedGraphJob, guaranteeJob];

/** Prefixes with few enough completions, gathered into tasks. */
function* tasksOf(
  sent: number,
  circulantSize: number,
  weight: number,
): Generator<{ prefixes: number[][]; patterns: number }> {
  const pending = range(0, sent / circulantSize).map((block) => [block * circulantSize]);
  let task = { prefixes: [] as number[][], patterns: 0 };
  for (let prefix = pending.pop(); prefix; prefix = pending.pop()) {
    const next = prefix[prefix.length - 1] + 1;
    // The ways to complete the prefix with later bits. One with too many is split by its next bit.
    const patterns = binomial(sent - next, weight - prefix.length);
    if (patterns > PATTERNS_PER_TASK) for (const place of range(next, sent)) pending.push([...prefix, place]);
    else task = { prefixes: [...task.prefixes, prefix], patterns: task.patterns + patterns };
    if (task.patterns < PATTERNS_PER_TASK / 2 && pending.length > 0) continue;
    yield task;
    task = { prefixes: [], patterns: 0 };
  }
}

function merged(outcomes: Outcome[], maxListed: number): Outcome {
  const tables = outcomes[outcomes.length - 1].byTable;
  const parts = outcomes.map(({ tally }) => tally);
  return {
    byTable: tables.map((_, table) => sum(outcomes.map(({ byTable }) => byTable[table] ?? 0))),
    undetected: sum(outcomes.map(({ undetected }) => undetected)),
    tally: mergeTallies(parts, maxListed),
  };
}

/**
 * Decodes every pattern of exactly `weight` errors among the bits sent, on the BSC. If none fails at any weight up
 * to t, the decoder is guaranteed to correct t errors, and its FER falls at least as p^(t + 1).
 */
export async function tryAllPatterns(
  code: Code,
  options: GuaranteeOptions,
  runner: Runner = inPlace,
): Promise<Guarantee> {
  const { weight, decoder, probability = 0.01, budget = 1e10, maxListed = 10_000 } = options;
  const audited = await runner.open(auditedGraphJob, null)(code);
  const design = designPatternDecoder({ code: audited.code, decoder, probability });
  const graph = commutesWithRotation(audited.code, design) ? audited : withoutCirculants(audited);
  const setup = { code: graph.code, decoder, probability };
  const [sent, size] = [sentCount(graph.code), graph.code.circulantSize];
  const patterns = binomial(sent, weight);
  if (weight > sent) throw new InputError(`the code sends only ${sent} bits`, 'weight');
  if (patterns / size > budget)
    throw new InputError(
      `that is ${(patterns / size).toPrecision(2)} orbits of patterns, and the budget is ${grouped(budget)}`,
      'weight',
    );
  // The patterns that start at the first bit of a block. They serve only to show progress.
  const toTry = sum(range(0, sent / size).map((block) => binomial(sent - block * size - 1, weight - 1)));
  const initial: Outcome & { tasks: number } = {
    byTable: [],
    undetected: 0,
    tally: emptyTally(),
    tasks: 0,
  };
  const loop = { module: import.meta.url, identity: [weight, maxListed], initial };
  const checkpoint = openCheckpoint(runner, guaranteeJob, setup, loop);
  let state = checkpoint.read();
  let batch: Promise<Outcome>[] = [];
  let [tasks, tried] = [0, 0];
  const settle = async (): Promise<void> => {
    const outcomes = await Promise.all(batch);
    state = { ...merged([state, ...outcomes], maxListed), tasks };
    batch = [];
    checkpoint.write(state);
    runner.progress(
      `${((100 * tried) / toTry).toFixed(1)}% tried, ${grouped(state.byTable.at(-1) ?? 0)} failures`,
    );
  };
  for (const task of tasksOf(sent, size, weight)) {
    tried += task.patterns;
    tasks++;
    // A run that is resumed passes over the tasks that its state already holds.
    if (tasks > state.tasks) batch.push(checkpoint.run({ prefixes: task.prefixes, weight, maxListed }));
    if (batch.length === TASKS_PER_BATCH) await settle();
  }
  await settle();
  const { byTable, undetected, tally } = state;
  return {
    patterns,
    failures: byTable[byTable.length - 1],
    undetected,
    failuresByTable: byTable,
    sets: setListOf(graph, tally),
  };
}
