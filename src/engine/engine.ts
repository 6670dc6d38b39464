import { InputError } from '../support/errors.js';
import { kindsText } from '../support/label.js';
import type { Cache } from './cache.js';
import { digestOf } from './digest.js';
import { Execution, type ExecutionListener } from './execution.js';
import type { Executor } from './executor.js';
import { dependenciesOf, type StepNode } from './graph.js';
import type { Journal } from './journal.js';
import { checkedOutcome, failedOutcome, isUsable, type Outcome } from './outcome.js';
import { inputsOf, type Product, type ProductOf, type Recipe, recipeOf } from './recipe.js';
import { ANY_KIND, type StepInput } from './step.js';

export interface BuildListener {
  listenTo?(node: StepNode): ExecutionListener;
  onOutcome?(node: StepNode, outcome: Outcome): void;
}

/** What the cache alone tells about a graph. */
export interface Survey {
  /** Each node after those it depends on. */
  nodes: StepNode[];
  outcomes: Map<StepNode, Outcome>;
  /** For every node whose inputs are at hand. A build adds the others as it reaches them. */
  recipes: Map<StepNode, Recipe>;
}

const leftOut: Outcome = { status: 'skipped', isLeftOut: true };

/** Builds graphs. In watch mode one engine lives through many builds, and so do the steps that it is running. */
export class Engine {
  private readonly running = new Map<string, { execution: Execution; product: Promise<Product> }>();
  /** By key. Steps that run at the same time share them. */
  private readonly openJournals = new Map<string, Journal>();
  private readonly gates = new Map<string, Gate>();

  constructor(
    readonly cache: Cache,
    readonly executor: Executor,
  ) {}

  survey(nodes: StepNode[]): Survey {
    const survey: Survey = { nodes, outcomes: new Map(), recipes: new Map() };
    for (const node of nodes) {
      const outcome =
        dependenciesOf(node).every((input) => survey.outcomes.has(input)) &&
        this.withoutRunning(node, survey);
      if (outcome) survey.outcomes.set(node, outcome);
    }
    return survey;
  }

  private withoutRunning(node: StepNode, { outcomes, recipes }: Survey): Outcome | undefined {
    const blocked = dependenciesOf(node).flatMap((input) =>
      isUsable(outcomes.get(input)) ? [] : [outcomes.get(input)],
    );
    if (blocked.length > 0)
      return blocked.every((outcome) => outcome?.isLeftOut) ? leftOut : { status: 'skipped' };
    const recipe = recipeOf(node, productsIn(outcomes));
    const key = digestOf(recipe);
    recipes.set(node, recipe);
    const stored = this.cache.read<Product>('steps', key);
    if (!stored) return undefined;
    this.cache.markUsed('steps', key);
    return checkedOutcome(node, stored.value, 'cached');
  }

  /** Stops every running step that the surveyed graph has no use for. Without a survey, stops all. */
  cancelObsolete(survey?: Survey): void {
    if (this.running.size === 0) return;
    const wanted = new Set([...(survey?.recipes.values() ?? [])].map(digestOf));
    for (const [key, { execution }] of this.running) {
      if (wanted.has(key)) continue;
      execution.cancel();
      this.running.delete(key);
    }
  }

  /**
   * Completes the survey's outcomes. A failure stops only the steps that depend on it.
   *
   * @param mayRun Steps that it refuses are taken from the cache or left out.
   */
  async build(
    survey: Survey,
    mayRun: (node: StepNode) => boolean,
    listener: BuildListener = {},
  ): Promise<void> {
    const pending = new Map<StepNode, Promise<void>>();
    const resolve = async (node: StepNode): Promise<void> => {
      await Promise.all(dependenciesOf(node).map((input) => pending.get(input)));
      const outcome = survey.outcomes.get(node) ?? (await this.outcomeOf(node, survey, mayRun, listener));
      survey.outcomes.set(node, outcome);
      listener.onOutcome?.(node, outcome);
    };
    for (const node of survey.nodes) pending.set(node, resolve(node));
    await Promise.all(pending.values());
  }

  private async outcomeOf(
    node: StepNode,
    survey: Survey,
    mayRun: (node: StepNode) => boolean,
    listener: BuildListener,
  ): Promise<Outcome> {
    try {
      const known = this.withoutRunning(node, survey);
      if (known || !mayRun(node)) return known ?? leftOut;
      const inputs = inputsOf(node, productsIn(survey.outcomes));
      checkKinds(node, inputs);
      const { execution, product } = this.start(node, survey.recipes.get(node) as Recipe, inputs);
      execution.listen(listener.listenTo?.(node) ?? {});
      return checkedOutcome(node, await product, 'built');
    } catch (error) {
      return (error as Error).name === 'AbortError' ? leftOut : failedOutcome(node, error);
    }
  }

  private start(
    node: StepNode,
    recipe: Recipe,
    inputs: StepInput[],
  ): { execution: Execution; product: Promise<Product> } {
    const key = digestOf(recipe);
    const existing = this.running.get(key);
    if (existing) return existing;
    const execution = new Execution(key, recipe, this.cache, this.executor, this.openJournals);
    // Each kind has a gate of its own, so that many simulations cannot keep a threshold waiting.
    const gate = this.gates.get(recipe.use) ?? new Gate(() => this.executor.width);
    this.gates.set(recipe.use, gate);
    const product = gate
      .pass(() => execution.run(node, inputs))
      .finally(() => this.running.get(key)?.execution === execution && this.running.delete(key));
    this.running.set(key, { execution, product });
    return { execution, product };
  }
}

function productsIn(outcomes: Map<StepNode, Outcome>): ProductOf {
  return (node) => outcomes.get(node)?.product as Product;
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

/** Lets a limited number of steps run at once, which bounds the memory that their prepared jobs take. */
class Gate {
  private readonly queue: (() => void)[] = [];
  private served = 0;
  private inside = 0;

  constructor(private readonly limit: () => number) {}

  async pass<Value>(work: () => Promise<Value>): Promise<Value> {
    await new Promise<void>((resolve) => {
      this.queue.push(resolve);
      this.admit();
    });
    try {
      return await work();
    } finally {
      this.inside--;
      this.admit();
    }
  }

  private admit(): void {
    for (; this.inside < this.limit() && this.served < this.queue.length; this.inside++)
      this.queue[this.served++]();
    if (this.served === this.queue.length) this.queue.length = this.served = 0;
  }
}
