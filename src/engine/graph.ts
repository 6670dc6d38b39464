/** The graph that a spec becomes: a node for each instance of a step, with all that the engine needs to run it. */
import type { Label } from '../support/label.js';
import type { Expectation } from './expect.js';
import type { AnyStep } from './step.js';

export interface InputFile {
  /** As the user should see it. */
  path: string;
  /** Absent for a step that streams. */
  bytes?: Uint8Array;
  digest: string;
}

export interface NodeInput {
  resultOf: StepNode;
  artifactOf: StepNode;
}

/** One instance of a step. */
export interface StepNode {
  /** Also its folder: the step's name, then its label if it has one. */
  id: string;
  /** What version 0.1.0 called it, if that differs. */
  formerId?: string;
  step: string;
  label: Label;
  definition: AnyStep;
  /** Complete, with sorted keys and without file names. */
  options: unknown;
  seed: number;
  files: InputFile[];
  inputs: NodeInput[];
  expectations: Expectation[];
  /** For a user's module: a digest of it and its imports. */
  ownCode?: string;
  /** Formats a message with the place in the spec of an option, or of the step. */
  explain(message: string, option?: string | string[]): string;
}

export function dependenciesOf(node: StepNode): StepNode[] {
  return [...new Set(node.inputs.flatMap(({ resultOf, artifactOf }) => [resultOf, artifactOf]))];
}

/** @param nodes Each after those it depends on. */
export function withAncestors(nodes: StepNode[], isWanted: (node: StepNode) => boolean): Set<StepNode> {
  const wanted = new Set(nodes.filter(isWanted));
  for (const node of nodes.toReversed()) {
    if (wanted.has(node)) for (const dependency of dependenciesOf(node)) wanted.add(dependency);
  }
  return wanted;
}
