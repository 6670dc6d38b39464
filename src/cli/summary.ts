/** What is printed when a build ends: a line for each step, the warnings and errors, and the counts. */
import { join } from 'node:path';
import type { UsedBackend } from '../engine/native/host.js';
import type { Outcome } from '../engine/outcome.js';
import { durationText } from '../support/duration.js';
import { groupBy } from '../support/lists.js';
import { aligned, complain, paint, say, warn } from './terminal.js';

/** Plain data, so that a build with nothing to do can print it without loading any step. */
export interface BuildSummary {
  name: string;
  steps: { id: string; status: Outcome['status']; text: string; warnings: string[]; error?: string }[];
  expectations: number;
  expectationsMet: number;
  /** These two are about the folder and the report. The steps have their own. */
  warnings: string[];
  error?: string;
  isInterrupted: boolean;
  /** Its path in the folder that `--out` names, if it was written. */
  report?: string;
  /** With `--json`. */
  jsonSteps?: object;
}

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

export function printProblems(summary: BuildSummary): void {
  printGrouped(
    'warning',
    summary.steps.flatMap(({ id, warnings }) => warnings.map((text) => ({ id, text }))),
  );
  printGrouped(
    'error',
    summary.steps.flatMap(({ id, error }) => (error ? [{ id, text: error }] : [])),
  );
  for (const text of summary.warnings) warn(text);
  if (summary.error) complain(summary.error);
}

function printSteps(steps: BuildSummary['steps'], stream: NodeJS.WriteStream): void {
  const listed = (
    steps.length > MOST_LINES ? steps.filter(({ status }) => status === 'failed') : steps
  ).slice(0, MOST_LINES);
  const lines = aligned(listed.map(({ status, id, text }) => [status, id, text]));
  lines.forEach((line, index) => {
    const { status } = listed[index];
    stream.write(`  ${line.replace(status, paint(colours[status], status, stream))}\n`);
  });
}

export function printSummary(
  summary: BuildSummary,
  out: string,
  seconds: number,
  backend: UsedBackend,
): void {
  const { name, steps, expectations, expectationsMet, report, jsonSteps } = summary;
  const stream = jsonSteps ? process.stderr : process.stdout;
  printSteps(steps, stream);
  printProblems(summary);
  const counts = [...groupBy(steps, ({ status }) => status)].map(
    ([status, group]) => `${group.length} ${status}`,
  );
  if (expectations > 0) stream.write(`Expectations met: ${expectationsMet} of ${expectations}\n`);
  stream.write(`${name}: ${counts.join(', ')} in ${durationText(seconds)}\n`);
  if (summary.isInterrupted) stream.write('Interrupted. The next build goes on from here.\n');
  else if (report) stream.write(`Report: ${join(out, report)}\n`);
  if (jsonSteps) say(JSON.stringify({ steps: jsonSteps, backend }));
}
