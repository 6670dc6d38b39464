/** What became of a step in one build: its output with the verdicts on its expectations, or why it has none. */
import { FileError, InputError, messageOf, TargetError } from '../support/errors.js';
import { type Verdict, verdictOn } from './expect.js';
import { isSystemError } from './files.js';
import type { StepNode } from './graph.js';
import type { StoredOutput } from './step-key.js';

export interface Outcome {
  status: 'built' | 'cached' | 'failed' | 'skipped';
  /** Also there when the step ran but missed an expectation. */
  stored?: StoredOutput;
  /** On each of its expectations, if it ran. */
  verdicts?: Verdict[];
  error?: string;
  /** What the report says in place of an error that names a path. */
  note?: string;
  /** The user's input is at fault, not the design. */
  isBadInput?: boolean;
  /** Skipped because it was not asked for or was interrupted, not because of a failure. */
  isLeftOut?: boolean;
}

export function isUsable(outcome: Outcome | undefined): boolean {
  return outcome?.status === 'built' || outcome?.status === 'cached';
}

/** Expectations are not part of the key, so they are checked on every build. */
export function checkedOutcome(node: StepNode, stored: StoredOutput, status: 'built' | 'cached'): Outcome {
  const speltOut = (): object => node.definition.spellOut?.(stored.result) ?? stored.result;
  const verdicts = node.expectations.map((expectation) => verdictOn(expectation, stored.result, speltOut));
  const unmet = verdicts.flatMap(({ path, wanted, found, isMet }, index) =>
    isMet ? [] : [node.explain(`${path}: wanted ${wanted}, found ${found}`, node.expectations[index].keys)],
  );
  return {
    status,
    stored,
    verdicts,
    ...(unmet.length > 0 && { status: 'failed', error: unmet.join('\n') }),
  };
}

export function failedOutcome(node: StepNode, error: unknown): Outcome {
  const failed = { status: 'failed', isBadInput: error instanceof InputError } as const;
  if (error instanceof FileError && node.files.length > 0) {
    return {
      ...failed,
      error: `${node.files[0].path}${error.line ? `:${error.line}` : ''}: ${error.message}`,
    };
  }
  if (error instanceof InputError) return { ...failed, error: node.explain(error.message, error.option) };
  if (error instanceof TargetError) return { ...failed, error: node.explain(error.message) };
  if (isSystemError(error)) return { ...failed, error: error.message };
  return {
    ...failed,
    error: `internal error, please report it: ${(error as Error).stack ?? messageOf(error)}`,
  };
}
