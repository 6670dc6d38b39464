/**
 * Takes one spec from its graph to its results folder. Each step's files are written as soon as it has an outcome.
 * The report is then drawn as one more cached step, and the manifest comes last.
 */
import { join } from 'node:path';
import type { BuildListener, Engine, BuildState } from '../engine/engine.js';
import type { Content } from '../engine/file-chunks.js';
import { isSystemError } from '../engine/files.js';
import { dependenciesOf, type StepNode, withAncestors } from '../engine/graph.js';
import { contentsOf, filesOfStep, type Manifest, REPORT } from '../engine/manifest.js';
import { failedOutcome, type Outcome } from '../engine/outcome.js';
import type { OutputFolder } from '../engine/output-folder.js';
import { rememberBuild } from '../engine/plan.js';
import { withChecksum } from '../engine/report-checksum.js';
import type { KeyParts } from '../engine/step-key.js';
import type { Spec } from '../spec/load.js';
import report, { type ReportOptions } from '../steps/report.js';
import { InputError } from '../support/errors.js';
import { suggestion } from '../support/wording.js';
import { reportOptions, storedStatus } from './describe.js';
import { openResults, renamingWarnings } from './open-results.js';
import { EXIT } from './options.js';
import { showProgress } from './progress.js';
import { warn } from './terminal.js';

/** `--only` takes a step, a pipeline's name or one instance, and brings what they depend on. */
export function selectedNodes({ nodes }: Spec, only: string[] = []): Set<StepNode> {
  if (only.length === 0) return new Set(nodes);
  const isNamed = (node: StepNode, name: string): boolean =>
    [node.id, node.formerId, node.step].includes(name) || node.step.startsWith(`${name}.`);
  const unknown = only.find((name) => !nodes.some((node) => isNamed(node, name)));
  if (unknown !== undefined) {
    throw new InputError(
      `--only: unknown step "${unknown}"; ${suggestion(unknown, [...new Set(nodes.map(({ step }) => step))])}`,
    );
  }
  return withAncestors(nodes, (node) => only.some((name) => isNamed(node, name)));
}

function reportNode(options: ReportOptions): StepNode {
  const explain = (message: string): string => `the report: ${message}`;
  return {
    id: REPORT,
    step: REPORT,
    label: [],
    definition: report,
    options,
    seed: 0,
    files: [],
    inputs: [],
    expectations: [],
    explain,
  };
}

/** One build of one spec into its output folder. */
export class SpecBuild {
  readonly state: BuildState;
  readonly selected: Set<StepNode>;
  readonly folder: string;
  /** Why the results could not be written, or the report could not be drawn. */
  error?: string;
  reportHtml?: Buffer;
  reportKeyParts?: KeyParts;
  /** Of the files in the folder, once it is complete. */
  resultDigests?: Map<string, string>;
  private phase: 'running' | 'interrupted' | 'superseded' = 'running';
  private output?: OutputFolder;
  /** What stopped the writing of results. No step is at fault, so they go on into the cache. */
  private writeError?: Error;
  private closeProgress?: () => Promise<void>;

  constructor(
    private readonly engine: Engine,
    readonly spec: Spec,
    { out, only }: { out: string; only?: string[] },
  ) {
    this.selected = selectedNodes(spec, only);
    this.folder = join(out, spec.name);
    this.state = engine.lookUp(spec.nodes);
  }

  get isInterrupted(): boolean {
    return this.phase === 'interrupted';
  }

  /** Starts nothing more, and leaves the folder in order. The caller cancels what is running. */
  interrupt(): void {
    this.phase = 'interrupted';
  }

  /** Touches neither the folder nor the terminal from now on, so that a newer build can have them. */
  async supersede(): Promise<void> {
    this.phase = 'superseded';
    this.output?.release();
    await this.closeProgress?.();
  }

  async run(listener: BuildListener = {}): Promise<void> {
    const { engine, state } = this;
    const output = openResults(this, engine.cache);
    this.output = output;
    renamingWarnings(this.spec, this.folder).forEach(warn);
    const progress = await showProgress(
      this.nodes.filter((node) => !state.outcomes.has(node)),
      engine.executor,
    );
    this.closeProgress = progress.close;
    await engine.build(state, (node) => this.phase === 'running' && this.selected.has(node), {
      listenTo: (node) => ({ ...listener.listenTo?.(node), ...progress.listenTo(node) }),
      onOutcome: (node, outcome) => {
        if (this.phase === 'superseded') return;
        const written = this.store(output, node, outcome);
        progress.onOutcome(node, written);
        listener.onOutcome?.(node, outcome);
      },
    });
    await progress.close();
    const isDrawn = this.phase === 'running' && !this.writeError;
    const drawn = isDrawn ? await this.drawReport() : [];
    if (this.phase === 'superseded') return;
    rememberBuild(engine.cache, this.spec.name, state);
    try {
      if (this.writeError) throw this.writeError;
      this.finish(output, drawn);
    } catch (error) {
      output.release();
      if (!isSystemError(error) && !(error instanceof InputError)) throw error;
      this.writeError = error;
      this.error = error.message;
    }
  }

  private store(output: OutputFolder, node: StepNode, outcome: Outcome): Outcome {
    if (!outcome.stored || this.writeError) return outcome;
    try {
      for (const [path, content] of filesOfStep(node.id, outcome.stored, this.engine.cache))
        output.write(path, content);
    } catch (error) {
      const note = 'its files could not be written';
      if (isSystemError(error)) this.writeError = error;
      else this.state.outcomes.set(node, { ...failedOutcome(node, error), note });
    }
    return this.state.outcomes.get(node) as Outcome;
  }

  private async drawReport(): Promise<[string, Content][]> {
    const node = reportNode(reportOptions(this.spec, this.state.outcomes));
    const state = this.engine.lookUp([node]);
    await this.engine.build(state, () => true);
    const { stored, error } = state.outcomes.get(node) as Outcome;
    this.error = error;
    this.reportKeyParts = state.keyPartsByNode.get(node);
    return contentsOf(stored?.files ?? {}, this.engine.cache);
  }

  private finish(output: OutputFolder, drawn: [string, Content][]): void {
    const steps: Manifest['steps'] = {};
    const unchecked = new Set<string>();
    for (const node of this.spec.nodes) {
      const status = storedStatus(this.state.outcomes.get(node) as Outcome);
      steps[node.id] = { use: node.definition.name, from: dependenciesOf(node).map(({ id }) => id), status };
      if (status === 'unchecked') unchecked.add(node.step);
    }
    for (const [path, content] of drawn) {
      if (path === REPORT && Buffer.isBuffer(content)) this.reportHtml = withChecksum(content);
      else output.write(path, content);
    }
    this.resultDigests = output.finish(steps, (file) => unchecked.has(file.split('/')[0]), this.reportHtml);
  }

  get exitCode(): number {
    const outcomes = [...this.selected].map((node) => this.state.outcomes.get(node));
    if (this.isInterrupted) return EXIT.interrupted;
    if (this.writeError instanceof InputError || outcomes.some((outcome) => outcome?.isBadInput))
      return EXIT.badInput;
    return this.error || outcomes.some((outcome) => outcome?.status === 'failed') ? EXIT.failed : EXIT.done;
  }

  /** Those about the folder. The steps have their own. */
  get warnings(): string[] {
    return this.output?.warnings ?? [];
  }

  /** The selected nodes, each after those it depends on. */
  get nodes(): StepNode[] {
    return this.spec.nodes.filter((node) => this.selected.has(node));
  }
}
