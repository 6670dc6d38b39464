/**
 * Builds a graph of steps. A step's key is known once its inputs are. If the cache has an output under that key, the
 * step is done; otherwise it runs, unless a step with the same key is running already. Since a key holds the content
 * of the inputs, a step that reruns and gives the same bytes leaves those after it cached.
 */
import { setMaxListeners } from 'node:events';
import { InputError } from '../support/errors.js';
import { kindsText } from '../support/label.js';
import type { Cache } from './cache.js';
import { digestOf } from './digest.js';
import { Execution, type ExecutionListener } from './execution.js';
import type { Executor, TaskOwner } from './executor.js';
import { dependenciesOf, type StepNode } from './graph.js';
import type { Journal } from './journal.js';
import { largeFileKeys } from './large-files.js';
import { checkedOutcome, failedOutcome, isUsable, type Outcome } from './outcome.js';
import { Scheduler } from './scheduler.js';
import { inputsOf, type StoredOutput, type OutputOf, type KeyParts, keyPartsOf } from './step-key.js';
import { ANY_KIND, type StepInput } from './step.js';

export interface BuildListener {
  listenTo?(node: StepNode): ExecutionListener;
  onOutcome?(node: StepNode, outcome: Outcome): void;
}

/** What is known of a graph: at first what the cache tells, and in the end every outcome. */
export interface BuildState {
  /** Each node after those it depends on. */
  nodes: StepNode[];
  outcomes: Map<StepNode, Outcome>;
  /** For every node whose inputs are at hand. A build adds the others as it reaches them. */
  keyPartsByNode: Map<StepNode, KeyParts>;
}

interface RunningStep {
  execution: Execution;
  stored: Promise<StoredOutput>;
}

const leftOut: Outcome = { status: 'skipped', isLeftOut: true };

/** Never aborts. The scheduler of each kind of step listens to it. */
function endlessSignal(): AbortSignal {
  const { signal } = new AbortController();
  setMaxListeners(0, signal);
  return signal;
}

/** Builds graphs. In watch mode one engine lives through many builds, and so do the steps that it is running. */
export class Engine {
  private readonly running = new Map<string, RunningStep>();
  /** By key. Steps that run at the same time share them. */
  private readonly openJournals = new Map<string, Journal>();
  private readonly stepSchedulers = new Map<string, Scheduler>();
  /** With one owner for all, steps start in the order in which they became ready. */
  private readonly stepQueue: TaskOwner = { signal: endlessSignal(), seconds: 0 };

  constructor(
    readonly cache: Cache,
    readonly executor: Executor,
  ) {}

  /** Asks the cache about every step whose inputs it holds. */
  lookUp(nodes: StepNode[]): BuildState {
    const state: BuildState = { nodes, outcomes: new Map(), keyPartsByNode: new Map() };
    for (const node of nodes) {
      if (!dependenciesOf(node).every((input) => state.outcomes.has(input))) continue;
      const outcome = this.withoutRunning(node, state);
      if (outcome) state.outcomes.set(node, outcome);
    }
    return state;
  }

  private withoutRunning(node: StepNode, { outcomes, keyPartsByNode }: BuildState): Outcome | undefined {
    const before = dependenciesOf(node).map((input) => outcomes.get(input));
    const blocked = before.filter((outcome) => !isUsable(outcome));
    if (blocked.length > 0)
      return blocked.every((outcome) => outcome?.isLeftOut) ? leftOut : { status: 'skipped' };
    const keyParts = keyPartsOf(node, outputsIn(outcomes));
    const key = digestOf(keyParts);
    keyPartsByNode.set(node, keyParts);
    const record = this.cache.read<StoredOutput>('steps', key);
    if (!record) return undefined;
    const fileKeys = largeFileKeys(record.value);
    if (!fileKeys.every((fileKey) => this.cache.checksumOf('files', fileKey))) return undefined;
    for (const fileKey of fileKeys) this.cache.markUsed('files', fileKey);
    this.cache.markUsed('steps', key);
    return checkedOutcome(node, record.value, 'cached');
  }

  /** Stops every running step that the graph has no use for. Without a graph, stops all. */
  cancelObsolete(state?: BuildState): void {
    if (this.running.size === 0) return;
    const wanted = new Set([...(state?.keyPartsByNode.values() ?? [])].map(digestOf));
    for (const [key, { execution }] of this.running) {
      if (wanted.has(key)) continue;
      execution.cancel();
      this.running.delete(key);
    }
  }

  /**
   * Finds the missing outcomes. A failure stops only the steps that depend on it.
   *
   * @param mayRun Steps that it refuses are taken from the cache or left out.
   */
  async build(
    state: BuildState,
    mayRun: (node: StepNode) => boolean,
    listener: BuildListener = {},
  ): Promise<void> {
    const pending = new Map<StepNode, Promise<void>>();
    const resolve = async (node: StepNode): Promise<void> => {
      await Promise.all(dependenciesOf(node).map((input) => pending.get(input)));
      const outcome = state.outcomes.get(node) ?? (await this.outcomeOf(node, state, mayRun, listener));
      state.outcomes.set(node, outcome);
      listener.onOutcome?.(node, outcome);
    };
    for (const node of state.nodes) pending.set(node, resolve(node));
    await Promise.all(pending.values());
  }

  private async outcomeOf(
    node: StepNode,
    state: BuildState,
    mayRun: (node: StepNode) => boolean,
    listener: BuildListener,
  ): Promise<Outcome> {
    try {
      const known = this.withoutRunning(node, state);
      if (known || !mayRun(node)) return known ?? leftOut;
      const inputs = inputsOf(node, outputsIn(state.outcomes));
      checkKinds(node, inputs);
      const { execution, stored } = this.start(node, state.keyPartsByNode.get(node) as KeyParts, inputs);
      execution.listen(listener.listenTo?.(node) ?? {});
      return checkedOutcome(node, await stored, 'built');
    } catch (error) {
      return (error as Error).name === 'AbortError' ? leftOut : failedOutcome(node, error);
    }
  }

  private start(node: StepNode, keyParts: KeyParts, inputs: StepInput[]): RunningStep {
    const key = digestOf(keyParts);
    const existing = this.running.get(key);
    if (existing) return existing;
    const execution = new Execution(key, keyParts, this.cache, this.executor, this.openJournals);
    // Only so many steps of a kind run at once, which bounds the memory of their prepared jobs. Each kind has slots
    // of its own, so that many simulations cannot keep a threshold waiting.
    const scheduler = this.stepSchedulers.get(keyParts.use) ?? new Scheduler(() => this.executor.width);
    this.stepSchedulers.set(keyParts.use, scheduler);
    const stored = scheduler
      .run(() => execution.run(node, inputs), this.stepQueue)
      .finally(() => {
        // If it was cancelled, a successor may have its place by now.
        if (this.running.get(key)?.execution === execution) this.running.delete(key);
      });
    this.running.set(key, { execution, stored });
    return { execution, stored };
  }
}

function outputsIn(outcomes: Map<StepNode, Outcome>): OutputOf {
  return (node) => outcomes.get(node)?.stored as StoredOutput;
}

/** The spec's reader has checked every kind that it could know. This is for those from users' own steps. */
function checkKinds({ definition }: StepNode, inputs: StepInput[]): void {
  const kinds = definition.input?.kinds ?? [];
  if (kinds.includes(ANY_KIND) || definition.input?.gathers) return;
  const wrong = inputs.find(({ artifact }) => !kinds.includes(artifact?.kind ?? ''));
  if (!wrong) return;
  throw new InputError(
    `${definition.name} needs ${kindsText(kinds)}, but got ${wrong.artifact ? kindsText([wrong.artifact.kind]) : 'nothing'}`,
    'from',
  );
}
