import { join } from 'node:path';
import type { StepNode } from '../engine/graph.js';
import { REPORT } from '../engine/manifest.js';
import type { Outcome } from '../engine/outcome.js';
import { sum } from '../support/lists.js';
import { jsonSteps, summaryOf, warningsOf } from './describe.js';
import type { SpecBuild } from './spec-build.js';
import type { BuildSummary } from './summary.js';

/** All that is printed of a build that has ended. */
export function summarizeBuild(
  build: SpecBuild,
  withJson: boolean = false,
  outcomes: Map<StepNode, Outcome> = build.state.outcomes,
): BuildSummary {
  const { spec, nodes, warnings, error, isInterrupted } = build;
  const steps = nodes.map((node) => {
    const { status, stored, error } = outcomes.get(node) as Outcome;
    const result = stored?.result;
    return { id: node.id, status, text: summaryOf(node, result), warnings: warningsOf(result), error };
  });
  const verdicts = nodes.flatMap((node) => outcomes.get(node)?.verdicts ?? []);
  return {
    name: spec.name,
    steps,
    expectations: sum(nodes.map((node) => node.expectations.length)),
    expectationsMet: verdicts.filter(({ isMet }) => isMet).length,
    warnings,
    error,
    isInterrupted,
    report: build.reportHtml && !error ? join(spec.name, REPORT) : undefined,
    jsonSteps: withJson ? jsonSteps(nodes, outcomes) : undefined,
  };
}
