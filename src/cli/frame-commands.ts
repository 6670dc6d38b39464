/** `encode` and `decode`: those steps on one file or on standard input, without a spec or a cache. */
import { existsSync } from 'node:fs';
import { parse } from 'yaml';
import { errorCode } from '../engine/files.js';
import { jsonText } from '../engine/manifest.js';
import { toStoredOutput } from '../engine/step-key.js';
import type { StepOutput } from '../engine/step.js';
import decodeStep, { FRAMES_FILE, MESSAGES_FILE } from '../steps/outputs/decode.js';
import encodeStep, { SENT_FILE } from '../steps/outputs/encode.js';
import type { Step } from '../steps/shared/define.js';
import importStep from '../steps/sources/import.js';
import standardStep, { standardNames } from '../steps/sources/standard.js';
import { InputError, messageOf } from '../support/errors.js';
import { isRecord } from '../support/lists.js';
import { mistakesIn } from '../support/validation.js';
import { suggestion } from '../support/wording.js';
import { withBackend } from './backend.js';
import { CommandStreams, STANDARD_STREAM } from './command-streams.js';
import { onInterrupt } from './interrupt.js';
import { EXIT, type FrameFlags } from './options.js';
import { withPoolRunner } from './pool-runner.js';
import { flagOf, importFile, placedIn, runStep } from './single-step.js';
import { complain } from './terminal.js';

/** For a shorter file, starting threads takes longer than the work. */
const LEAST_BYTES_FOR_THREADS = 2e6;

function stated(options: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

/** Names the flag of an option that is at fault. */
function withFlag(error: unknown): unknown {
  if (!(error instanceof InputError) || !error.option || error.option === 'from') return error;
  const { option, message } = error;
  return new InputError(`${option.includes('.') ? option : flagOf(option)}: ${message}`);
}

/** As the reader of a spec checks and completes them. The step's file has no name here. */
function completed(step: Step, given: object): unknown {
  const options = { ...stated(given), ...(step.fileOptions && { path: '' }) };
  const [mistake] = mistakesIn(options, step.schema);
  if (mistake) throw new InputError(mistake.message.replace(/^\w+(?=:)/, flagOf));
  delete options.path;
  return step.complete?.(options, 1) ?? options;
}

function refuseFlagsOfOthers(step: Step, options: object, what: string): void {
  const { properties } = step.schema as { properties: object };
  const stray = Object.keys(options).find((option) => !(option in properties));
  if (stray) throw new InputError(`${matrixFlagOf(stray)} does not go with ${what}`);
}

function matrixFlagOf(option: string): string {
  return flagOf(option === 'format' ? 'matrixFormat' : option);
}

function isStandard(code: string): boolean {
  return standardNames.some((name) => name === code);
}

async function loadCode(code: string, flags: Record<string, unknown>): Promise<StepOutput> {
  const { matrixFormat, ...others } = flags;
  const options = stated({ ...others, format: matrixFormat });
  if (isStandard(code)) {
    refuseFlagsOfOthers(standardStep, options, `the standard ${code}`);
    return runStep(standardStep, completed(standardStep, { ...options, name: code }));
  }
  if (!existsSync(code))
    throw new InputError(`${code} is neither a file nor a standard; ${suggestion(code, standardNames)}`);
  refuseFlagsOfOthers(importStep, options, 'a matrix file');
  return importFile(code, options, matrixFlagOf);
}

interface Request {
  step: Step;
  options: object;
  /** Where each of the step's files goes. */
  targets: Record<string, string | undefined>;
}

async function runOnStreams(
  { step, options: given, targets }: Request,
  code: string,
  path: string | undefined,
  flags: FrameFlags,
): Promise<void> {
  const { jobs, backend, json, force = false, format, modulation, interleaver, ...codeFlags } = flags;
  if (json && Object.values(targets).includes(STANDARD_STREAM))
    throw new InputError('--json takes standard output, so name a file for the bits with --output');
  if (path === undefined && process.stdin.isTTY)
    throw new InputError(`name a file after the code, or pipe one into ${step.name}`);
  const options = completed(step, { ...given, format, modulation, interleaver });
  const input = await loadCode(code, codeFlags);
  step.checkInput?.(options, input.artifact?.kind);
  const streams = new CommandStreams(path ?? STANDARD_STREAM, targets, isStandard(code) ? [] : [code]);
  const threads = (streams.size ?? Infinity) < LEAST_BYTES_FOR_THREADS ? 1 : jobs;
  onInterrupt(() => {
    streams.close();
    process.exit(EXIT.interrupted);
  });
  try {
    const output = await withBackend(backend, (host) =>
      withPoolRunner(step, threads, host, (runner) =>
        runStep(step, options, { inputs: [input], streams, runner }),
      ),
    );
    streams.publish(force);
    const { result } = toStoredOutput(output);
    if (json) process.stdout.write(jsonText(result));
    else complain(`${streams.inputName}: ${step.summarize(result)}`);
  } catch (error) {
    // A reader such as `head` has all that it wants.
    if (errorCode(error) === 'EPIPE' && Object.values(stated(targets)).length === 1) return;
    throw placedIn(streams.inputName, error);
  } finally {
    streams.close();
  }
}

async function finished(work: () => Promise<void>): Promise<number> {
  try {
    await work();
    return EXIT.done;
  } catch (error) {
    throw withFlag(error);
  }
}

export function encodeCommand(code: string, path: string | undefined, given: FrameFlags): Promise<number> {
  const { output = STANDARD_STREAM, ...flags } = given;
  const request = { step: encodeStep, options: {}, targets: { [SENT_FILE]: output } };
  return finished(() => runOnStreams(request, code, path, flags));
}

/** A map as a spec has it, or the name of a rule. */
function decoderOptions(text: string = '{}'): object {
  let value: unknown;
  try {
    value = parse(text, { logLevel: 'error' });
  } catch (error) {
    throw new InputError(messageOf(error).split('\n')[0].replace(/:$/, ''), 'decoder');
  }
  if (typeof value === 'string') return { rule: value };
  if (isRecord(value)) return value;
  throw new InputError(
    `found ${text}; expected a map such as '{ rule: min-sum, iterations: 20 }'`,
    'decoder',
  );
}

export function decodeCommand(code: string, path: string | undefined, given: FrameFlags): Promise<number> {
  const { output = STANDARD_STREAM, frames, oppositeSign, scale, ...rest } = given;
  const { decoder: map, rule, iterations, schedule, ...flags } = rest;
  return finished(() => {
    const decoder = {
      rule: 'sum-product',
      ...decoderOptions(map),
      ...stated({ rule, iterations, schedule }),
    };
    const targets = { [MESSAGES_FILE]: output, [FRAMES_FILE]: frames };
    return runOnStreams(
      { step: decodeStep, options: { decoder, oppositeSign, scale }, targets },
      code,
      path,
      flags,
    );
  });
}
