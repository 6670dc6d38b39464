/** `convert` and `inspect`: single steps on one file, without a spec or a cache. */
import { constants, copyFileSync, statSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import { errorCode, readIfPresent, writeWhole } from '../engine/files.js';
import { jsonText } from '../engine/manifest.js';
import { toStoredOutput } from '../engine/step-key.js';
import type { StepInput, StepOutput } from '../engine/step.js';
import { Reader } from '../spec/reader.js';
import inspectStep from '../steps/audits/inspect.js';
import exportStep, { formatOfFileName, matrixFormats } from '../steps/outputs/export.js';
import type { Step } from '../steps/shared/define.js';
import importStep, { type Reading, readingText } from '../steps/sources/import.js';
import { FileError, InputError } from '../support/errors.js';
import { inPlace } from '../support/job.js';
import { validatorFor } from '../support/validators.js';
import { warningsOf } from './describe.js';
import { EXIT } from './options.js';
import { aligned, complain, say } from './terminal.js';

async function runStep(
  step: Step,
  options: object,
  inputs: StepInput[],
  files: Uint8Array[] = [],
): Promise<StepOutput> {
  const output = await step.run({
    options,
    inputs,
    files,
    seed: 1,
    runner: inPlace,
    preview: () => undefined,
  });
  for (const warning of warningsOf(output.result)) complain(`warning: ${withFlags(warning)}`);
  return output;
}

/** Messages name options as a spec writes them. */
function withFlags(message: string): string {
  const flag = (name: string): string =>
    `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return message.replace(/`(\w+)(?:: ([\w-]+))?`/g, (_, name: string, value?: string) =>
    value === 'false'
      ? flag(`no-${name}`)
      : value === undefined || value === 'true'
        ? flag(name)
        : `${flag(name)} ${value}`,
  );
}

async function importFile(path: string, options: object): Promise<StepInput> {
  const file = new Reader().input(path);
  try {
    return await runStep(importStep, options, [], [file.bytes]);
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    throw new InputError(`${path}${error.line ? `:${error.line}` : ''}: ${withFlags(error.message)}`);
  }
}

/** Copies a file to the first of NAME.bak, NAME.bak2 and so on that is free, or that holds the same already. */
function backUp(path: string, content: Buffer): string {
  for (let number = 1; ; number++) {
    const backup = `${path}.bak${number > 1 ? number : ''}`;
    try {
      copyFileSync(path, backup, constants.COPYFILE_EXCL);
      return backup;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
      if (readIfPresent(backup)?.equals(content)) return backup;
    }
  }
}

/** A script that converts again goes on working, and still nothing is lost unless the user says so. */
function writeTarget(target: string, content: string | Uint8Array, mayOverwrite: boolean): void {
  const old = readIfPresent(target);
  if (old?.equals(Buffer.from(content))) return;
  if (old && old.length > 0 && !mayOverwrite)
    complain(
      `warning: ${target} held something else, which is kept as ${backUp(target, old)}; --force overwrites without a copy`,
    );
  writeWhole(target, content, dirname(target));
}

export async function convertCommand(
  source: string,
  target: string,
  { to, force = false, ...options }: { to?: string; force?: boolean },
): Promise<number> {
  const format = to ?? formatOfFileName(target);
  if (!matrixFormats.some((known) => known === format))
    throw new InputError(
      `${to ? `--to: found "${to}"` : `${target}: its ending names no format, so give --to`}; allowed: ${matrixFormats.join(', ')}`,
    );
  const code = await importFile(source, options);
  const [read, existing] = [source, target].map((path) => statSync(path, { throwIfNoEntry: false }));
  if (existing && (!existing.isFile() || (existing.ino === read?.ino && existing.dev === read.dev)))
    throw new InputError(
      `${target} is ${existing.isFile() ? 'the input itself' : 'not a file'}; name another`,
    );
  const { files = {} } = await runStep(
    exportStep,
    { formats: [format], name: basename(target, extname(target)) },
    [code],
  );
  writeTarget(target, Object.values(files)[0], force);
  say(`${target}: ${importStep.summarize(code.result as object)}`);
  return EXIT.done;
}

export async function inspectCommand(
  path: string,
  { json, maxCycleLength, ...options }: { json?: boolean; maxCycleLength?: number },
): Promise<number> {
  const settings = { maxCycleLength };
  // Validating fills in the defaults.
  validatorFor(inspectStep.schema)(settings);
  const code = await importFile(path, options);
  const { readAs, skippedLines } = code.result as Reading;
  const { result } = toStoredOutput(await runStep(inspectStep, settings, [code]));
  if (json) {
    process.stdout.write(jsonText({ ...result, readAs, skippedLines }));
    return EXIT.done;
  }
  say(`${path}: ${readingText({ readAs, skippedLines })}\n`);
  for (const block of inspectStep.present([{ label: '', name: path, result }])) {
    if (block.type === 'text') say(block.text);
    if (block.type === 'table') say(`${aligned([block.headings, ...block.rows]).join('\n')}\n`);
  }
  return EXIT.done;
}
