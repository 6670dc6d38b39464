/** Runs one step for a command, without a spec or a cache. */
import type { StepContext, StepOutput, Streams } from '../engine/step.js';
import { Reader } from '../spec/reader.js';
import type { Step } from '../steps/shared/define.js';
import importStep from '../steps/sources/import.js';
import { FileError, InputError } from '../support/errors.js';
import { inPlace } from '../support/job.js';
import { warningsOf } from './describe.js';
import { complain } from './terminal.js';

function withoutStreams(): never {
  throw new Error('this command gives its step no streams');
}

const noStreams: Streams = { open: withoutStreams, create: withoutStreams };

export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Messages name options as a spec writes them. @param flagFor Where a command's flag has another name. */
export function withFlags(message: string, flagFor: typeof flagOf = flagOf): string {
  return message.replace(/`(\w+)(?:: ([\w-]+))?`/g, (_, name: string, value?: string) =>
    value === 'false'
      ? flagFor(`no-${name}`)
      : value === undefined || value === 'true'
        ? flagFor(name)
        : `${flagFor(name)} ${value}`,
  );
}

/** Prints the step's warnings. */
export async function runStep(
  step: Step,
  options: unknown,
  context: Partial<StepContext<unknown>> = {},
  flagFor: typeof flagOf = flagOf,
): Promise<StepOutput> {
  const output = await step.run({
    options,
    inputs: [],
    files: [],
    streams: noStreams,
    seed: 1,
    runner: inPlace,
    preview: () => undefined,
    ...context,
  });
  for (const warning of warningsOf(output.result)) complain(`warning: ${withFlags(warning, flagFor)}`);
  return output;
}

/** Puts the name of the file before a mistake in it. Any other error stays as it is. */
export function placedIn(path: string, error: unknown, flagFor: typeof flagOf = flagOf): unknown {
  if (!(error instanceof FileError)) return error;
  return new InputError(`${path}${error.line ? `:${error.line}` : ''}: ${withFlags(error.message, flagFor)}`);
}

export async function importFile(
  path: string,
  options: object,
  flagFor: typeof flagOf = flagOf,
): Promise<StepOutput> {
  const { bytes } = new Reader().input(path);
  try {
    return await runStep(importStep, options, { files: [bytes] }, flagFor);
  } catch (error) {
    throw placedIn(path, error, flagFor);
  }
}
