/** `convert` and `inspect`: single steps on one file, without a spec or a cache. */
import { statSync } from 'node:fs';
import { basename, dirname, extname } from 'node:path';
import { sha256 } from '../engine/digest.js';
import { digestIfPresent } from '../engine/file-chunks.js';
import { writeWhole } from '../engine/files.js';
import { jsonText } from '../engine/manifest.js';
import { toStoredOutput } from '../engine/step-key.js';
import inspectStep from '../steps/audits/inspect.js';
import exportStep, { formatOfFileName, matrixFormats } from '../steps/outputs/export.js';
import importStep, { type Reading, readingText } from '../steps/sources/import.js';
import { InputError } from '../support/errors.js';
import { validatorFor } from '../support/validators.js';
import { keepCopy } from './keep-copy.js';
import { EXIT } from './options.js';
import { importFile, runStep } from './single-step.js';
import { aligned, say } from './terminal.js';

/** A script that converts again goes on working, and still nothing is lost unless the user says so. */
function writeTarget(target: string, content: string | Uint8Array, mayOverwrite: boolean): void {
  if (digestIfPresent(target) === sha256(content)) return;
  if (!mayOverwrite) keepCopy(target);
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
    { inputs: [code] },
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
  const { result } = toStoredOutput(await runStep(inspectStep, settings, { inputs: [code] }));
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
