/** Runs a module of the user's as a step. `docs/own-steps.md` describes what it gets and what it returns. */
import { realpathSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { checkedCode, checkedProtograph } from '../coding/structure/validate.js';
import { isContained } from '../engine/files.js';
import { RESULT } from '../engine/manifest.js';
import { ANY_KIND, type AnyStep, type StepContext, type StepInput, type StepOutput } from '../engine/step.js';
import { sendOutputToMainThread } from '../engine/thread-output.js';
import { userFingerprint } from '../engine/user-fingerprint.js';
import { decodeText } from '../support/decode-text.js';
import { InputError, messageOf, TargetError } from '../support/errors.js';
import { plainJob } from '../support/job.js';
import { isRecord } from '../support/lists.js';
import {
  codeArtifact,
  GENERALIZED_CODE,
  GENERALIZED_PROTOGRAPH,
  NONBINARY_CODE,
  protographArtifact,
} from './shared/artifacts.js';

interface Call {
  path: string;
  codeDigest: string;
  options: unknown;
  input?: StepInput;
  seed: number;
  files: string[];
}

const OUTPUT_FIELDS = ['result', 'code', 'protograph', 'files'];

const fieldOfKind: Record<string, string> = {
  code: 'code',
  protograph: 'protograph',
  [GENERALIZED_CODE]: 'code',
  [GENERALIZED_PROTOGRAPH]: 'protograph',
  [NONBINARY_CODE]: 'nonbinaryCode',
};

const callJob = plainJob(
  'call-own-step',
  async ({ path, codeDigest, input, ...rest }: Call): Promise<StepOutput> => {
    // This thread runs nothing else, so its output can be redirected for good.
    sendOutputToMainThread();
    const forge = await import('../library.js');
    const { kind, data } = input?.artifact ?? {};
    const context = {
      ...rest,
      forge,
      input: input && {
        result: input.result,
        ...(kind && kind in fieldOfKind && { [fieldOfKind[kind]]: data }),
      },
    };
    const requireUnchanged = (): void => {
      // Otherwise what the new code gives would be cached under the key of the old.
      if (userFingerprint(path).digest !== codeDigest)
        throw new TargetError('the module was edited during the build; build again');
    };
    let returned: unknown;
    try {
      requireUnchanged();
      const step = ((await import(pathToFileURL(path).href)) as { default?: unknown }).default;
      if (typeof step !== 'function')
        throw new InputError('the module must export a function as its default', 'use');
      returned = await (step(context) as unknown);
    } catch (error) {
      throw error instanceof InputError || error instanceof TargetError
        ? error
        : new TargetError(describeFailure(error, path));
    }
    requireUnchanged();
    return checkedOutput(returned);
  },
);

function describeFailure(error: unknown, path: string): string {
  // A stack names the module by its real path.
  const href = pathToFileURL(realpathSync(path)).href;
  const place = (error as Error | undefined)?.stack?.split(href)[1]?.match(/^:\d+(:\d+)?/)?.[0] ?? '';
  return `${href.split('/').at(-1)}${place}: ${messageOf(error)}`;
}

function checkedOutput(returned: unknown): StepOutput {
  const fail = (problem: string): never => {
    throw new TargetError(`the module's output is wrong: ${problem}`);
  };
  if (!isRecord(returned) || Object.keys(returned).some((key) => !OUTPUT_FIELDS.includes(key))) {
    return fail(`it must be an object with any of ${OUTPUT_FIELDS.join(', ')}`);
  }
  const { result = {}, files = {}, code, protograph } = returned;
  if (!isRecord(result) || !isRecord(files)) return fail('result and files must be objects');
  for (const [name, content] of Object.entries(files)) {
    if (!isContained(name) || name === RESULT) fail(`"${name}" cannot name a file in the step's folder`);
    if (typeof content !== 'string' && !(content instanceof Uint8Array))
      fail(`the file ${name} must be text or bytes`);
  }
  if (code && protograph) fail('it has both a code and a protograph');
  try {
    const artifact = code
      ? codeArtifact(checkedCode(code))
      : protograph
        ? protographArtifact(checkedProtograph(protograph))
        : undefined;
    return {
      result: JSON.parse(JSON.stringify(result)) as object,
      files: files as StepOutput['files'],
      artifact,
    };
  } catch (error) {
    return fail(messageOf(error));
  }
}

const template = {
  name: 'module',
  summary: 'Runs your own JavaScript module.',
  description: '',
  module: import.meta.url,
  schema: { type: 'object', properties: { files: { type: 'array', items: { type: 'string' } } } },
  input: { kinds: [ANY_KIND], isOptional: true, readsResults: true },
  output: ANY_KIND,
  isSeeded: true,
  fileOptions: ['files'],
  jobs: [callJob],
  summarize(result: object): string {
    const simple = Object.entries(result).filter(
      ([name, value]) => name !== 'formatVersion' && typeof value !== 'object',
    );
    return simple
      .map(([name, value]) => `${name}: ${value}`)
      .join(', ')
      .slice(0, 100);
  },
};

export default template;

export function ownStep(path: string, codeDigest: string): AnyStep {
  return {
    ...template,
    run: ({ options, inputs: [input], seed, files, runner }: StepContext<unknown>) =>
      runner.open(callJob, null)({ path, codeDigest, options, input, seed, files: files.map(decodeText) }),
  };
}
