/** What is printed when a build ends: a line for each step, the warnings and errors, and the counts. */
import { join } from 'node:path';
import { REPORT } from '../engine/manifest.js';
import type { Outcome } from '../engine/outcome.js';
import { durationText } from '../support/duration.js';
import { groupBy, sum } from '../support/lists.js';
import { summaryOf, warningsOf } from './describe.js';
import type { SpecBuild } from './spec-build.js';
import { aligned, complain, paint, warn } from './terminal.js';

const MOST_LINES = 100;
const colours = { built: 'green', cached: 'dim', failed: 'red', skipped: 'yellow' } as const;

/** Instances of a step often share a message, so each is said once. */
function printGrouped(kind: 'warning' | 'error', messages: { id: string; text: string }[]): void {
  for (const [text, holders] of groupBy(messages, (message) => message.text)) {
    const who = holders[0].id + (holders.length > 1 ? ` and ${holders.length - 1} more` : '');
    const heading = paint(kind === 'error' ? 'red' : 'yellow', `${kind} in ${who}:`, process.stderr);
    complain(`${heading}${kind === 'error' ? '\n' : ' '}${text}`);
  }
}

export function printProblems(build: SpecBuild): void {
  const steps = build.nodes.map((node) => ({ id: node.id, ...(build.state.outcomes.get(node) as Outcome) }));
  printGrouped(
    'warning',
    steps.flatMap(({ id, stored }) => warningsOf(stored?.result).map((text) => ({ id, text }))),
  );
  printGrouped(
    'error',
    steps.flatMap(({ id, error }) => (error ? [{ id, text: error }] : [])),
  );
  for (const text of build.warnings) warn(text);
  if (build.error) complain(build.error);
}

export function printSummary(build: SpecBuild, seconds: number, stream: NodeJS.WriteStream): void {
  const steps = build.nodes.map((node) => ({ node, ...(build.state.outcomes.get(node) as Outcome) }));
  const listed = (
    steps.length > MOST_LINES ? steps.filter(({ status }) => status === 'failed') : steps
  ).slice(0, MOST_LINES);
  const lines = aligned(
    listed.map(({ node, status, stored }) => [status, node.id, summaryOf(node, stored?.result)]),
  );
  lines.forEach((line, index) => {
    const { status } = listed[index];
    stream.write(`  ${line.replace(status, paint(colours[status], status, stream))}\n`);
  });
  printProblems(build);
  const counts = [...groupBy(steps, ({ status }) => status)].map(
    ([status, group]) => `${group.length} ${status}`,
  );
  const expected = sum(steps.map(({ node }) => node.expectations.length));
  const met = steps.flatMap(({ verdicts = [] }) => verdicts).filter(({ isMet }) => isMet).length;
  if (expected > 0) stream.write(`Expectations met: ${met} of ${expected}\n`);
  stream.write(`${build.spec.name}: ${counts.join(', ')} in ${durationText(seconds)}\n`);
  if (build.isInterrupted) stream.write('Interrupted. The next build goes on from here.\n');
  else if (build.reportHtml && !build.error) stream.write(`Report: ${join(build.folder, REPORT)}\n`);
}
