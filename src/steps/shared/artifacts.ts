import { hasNodes, protographWithNodes } from '../../coding/codes/nodes.js';
import { isNonbinary, type NonbinaryCode } from '../../coding/codes/nonbinary.js';
import type { SetList } from '../../coding/sets/set-list.js';
import type { Code } from '../../coding/structure/code.js';
import { designRate, type Protograph } from '../../coding/structure/protograph.js';
import type { Artifact, InputRule, StepInput } from '../../engine/step.js';
import { InputError } from '../../support/errors.js';

export const GENERALIZED_PROTOGRAPH = 'generalized protograph';
export const GENERALIZED_CODE = 'generalized code';
export const NONBINARY_CODE = 'nonbinary code';

export const takesCode: InputRule = { kinds: ['code'] };
/** A code stands for its protograph. */
export const takesEither: InputRule = { kinds: ['protograph', 'code'] };
export const takesAnyCode: InputRule = { kinds: ['code', GENERALIZED_CODE, NONBINARY_CODE] };
export const takesAnyProtograph: InputRule = {
  kinds: [...takesEither.kinds, GENERALIZED_PROTOGRAPH, GENERALIZED_CODE],
};

/** An audit passes its code on, with the sets that it lists. */
export const takesCodeOrAudit: InputRule = { kinds: ['code', 'audit'] };
export const takesAudit: InputRule = { kinds: ['audit'] };
export const takesAnyCodeOrAudit: InputRule = { kinds: [...takesAnyCode.kinds, 'audit'] };

export function isGeneralized(kind: string | undefined): boolean {
  return kind === GENERALIZED_PROTOGRAPH || kind === GENERALIZED_CODE;
}

/** The kind of the protograph that `protographInput` gives. */
export function protographKindOf(kind: string | undefined): string {
  return isGeneralized(kind) ? GENERALIZED_PROTOGRAPH : 'protograph';
}

interface Audit {
  code: Code;
  sets: SetList;
}

export function auditArtifact(data: Audit): Artifact {
  return { kind: 'audit', data };
}

export function setsInput([input]: StepInput[]): SetList | undefined {
  return input.artifact?.kind === 'audit' ? (input.artifact.data as Audit).sets : undefined;
}

export function codeArtifact(data: Code | NonbinaryCode): Artifact {
  return { kind: isNonbinary(data) ? NONBINARY_CODE : hasNodes(data) ? GENERALIZED_CODE : 'code', data };
}

export function protographArtifact(data: Protograph): Artifact {
  return { kind: hasNodes(data) ? GENERALIZED_PROTOGRAPH : 'protograph', data };
}

export function isCodeInput([input]: StepInput[]): boolean {
  return input.artifact?.kind === 'code' || input.artifact?.kind === GENERALIZED_CODE;
}

export function codeInput([input]: StepInput[]): Code {
  return input.artifact?.kind === 'audit'
    ? (input.artifact.data as Audit).code
    : (input.artifact?.data as Code);
}

export function anyCodeInput(inputs: StepInput[]): Code | NonbinaryCode {
  return codeInput(inputs);
}

export function protographInput(inputs: StepInput[]): Protograph {
  if (!isCodeInput(inputs)) return inputs[0].artifact?.data as Protograph;
  const protograph = protographWithNodes(codeInput(inputs));
  if (designRate(protograph).k > 0) return protograph;
  throw new InputError(
    "this code's protograph has no design rate, since it has as many checks as columns, or more",
    'from',
  );
}
