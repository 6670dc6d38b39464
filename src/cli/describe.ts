/** Outcomes in words: for the terminal, for `--json`, and for the report. */
import { wantedText } from '../engine/expect.js';
import { builtInFingerprint } from '../engine/fingerprint.js';
import type { StepNode } from '../engine/graph.js';
import type { Outcome } from '../engine/outcome.js';
import type { Spec } from '../spec/load.js';
import type { ReportOptions } from '../steps/report.js';
import { labelText } from '../support/label.js';

export function summaryOf(node: StepNode, result: object | undefined): string {
  return result ? node.definition.summarize(result) : '';
}

export function warningsOf(result: object | undefined): string[] {
  const warnings = (result as { warnings?: unknown } | undefined)?.warnings;
  return Array.isArray(warnings) ? warnings.map(String) : [];
}

/** Whether a step ran or came from the cache must not show in `results/`. */
export function storedStatus({ status, isLeftOut }: Outcome): 'done' | 'failed' | 'skipped' | 'unchecked' {
  return status === 'built' || status === 'cached' ? 'done' : isLeftOut ? 'unchecked' : status;
}

/** The field `steps` of the line of JSON. */
export function jsonSteps(nodes: StepNode[], outcomes: Map<StepNode, Outcome>): object {
  const steps = nodes.map((node) => {
    const { status, stored, error } = outcomes.get(node) as Outcome;
    return [node.id, { status, result: stored?.result, error, formerName: node.formerId }];
  });
  return Object.fromEntries(steps) as object;
}

/** @param previews Unfinished results of the steps that are running. */
export function reportOptions(
  spec: Spec,
  outcomes: Map<StepNode, Outcome>,
  previews?: Map<StepNode, () => object>,
): ReportOptions {
  const steps = spec.nodes.map((node) => {
    const outcome = outcomes.get(node);
    const result = outcome ? outcome.stored?.result : previews?.get(node)?.();
    return {
      id: node.id,
      step: node.step,
      use: node.definition.name,
      code: builtInFingerprint(node.definition.module),
      label: labelText(node.label),
      status: outcome ? storedStatus(outcome) : previews?.has(node) ? 'running' : 'waiting',
      summary: summaryOf(node, result),
      // The place of an error is left out, because it holds a path.
      notes: [
        ...(
          (outcome?.note ?? outcome?.error)?.split('\n').filter((line) => !/^\s*\d* \| /.test(line)) ?? []
        ).map((line) => line.replace(/^.*?:\d+(:\d+)?: /, '')),
        ...warningsOf(result),
      ],
      verdicts:
        outcome?.verdicts ??
        node.expectations.map(({ path, condition }) => ({ path, wanted: wantedText(condition) })),
      result,
    };
  });
  return { title: spec.name, description: spec.description, steps };
}
