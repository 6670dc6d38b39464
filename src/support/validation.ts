/** Checks options against their JSON Schema, in the same words for a spec and for a caller of the library. */
import type { ErrorObject } from 'ajv';
import { InputError } from './errors.js';
import { validatorFor } from './validators.js';
import { describeValue, suggestion } from './wording.js';

export interface Mistake {
  code: 'unknown-name' | 'missing-option' | 'bad-value';
  message: string;
  /** The path of the value at fault, or of the key that is unknown. */
  keys: string[];
}

/**
 * Fills the schema's defaults into `data`.
 *
 * @param within The path of `data` itself, for the messages.
 * @param alsoAllowed Further keys of its top level, for suggestions.
 */
export function mistakesIn(
  data: unknown,
  schema: object,
  within: string[] = [],
  alsoAllowed: string[] = [],
): Mistake[] {
  const validator = validatorFor(schema);
  if (validator(data)) return [];
  const errors = validator.errors ?? [];
  return errors
    .filter((error) => !isEcho(error, errors))
    .map((error) => {
      const keys = [...within, ...error.instancePath.split('/').slice(1)];
      const [code, message] = describe(error, keys, alsoAllowed);
      const isUnknown = error.keyword === 'additionalProperties';
      return { code, message, keys: isUnknown ? [...keys, error.params.additionalProperty as string] : keys };
    });
}

/** Throws the first mistake. @param name What the options are called, such as `decoder`. */
export function checkOptions(schema: object, options: unknown, name: string): void {
  const [mistake] = mistakesIn(structuredClone(options), schema, [name]);
  if (mistake) throw new InputError(mistake.message, mistake.keys.join('.'));
}

/** A wrong type also fails `enum`, and a misspelt option is also a missing one. Once is enough. */
function isEcho(error: ErrorObject, all: ErrorObject[]): boolean {
  return all.some((other) => {
    if (other.instancePath !== error.instancePath) return false;
    if (error.keyword === 'type') return other.keyword === 'enum';
    if (error.keyword !== 'required' || other.keyword !== 'additionalProperties') return false;
    return suggestion(other.params.additionalProperty as string, [
      error.params.missingProperty as string,
    ]).startsWith('did');
  });
}

const typeNames: Record<string, string> = {
  integer: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map',
};
const comparisonNames: Record<string, string> = {
  '>=': 'at least',
  '<=': 'at most',
  '>': 'above',
  '<': 'below',
};

export function describeType(type: string | string[]): string {
  return [type]
    .flat()
    .map((name) => typeNames[name] ?? name)
    .join(' or ');
}

const UNQUOTE = 'expected a number, so leave out the quotes';

function isQuotedNumber(value: unknown): boolean {
  return typeof value === 'string' && /^[-+]?\d*\.?\d+(e[-+]?\d+)?$/i.test(value);
}

function describe(
  { keyword, params, data, parentSchema, message }: ErrorObject,
  keys: string[],
  alsoAllowed: string[],
): [Mistake['code'], string] {
  const name = keys.join('.').replace(/\.(\d+)\b/g, '[$1]');
  const inside = name ? ` in ${name}` : '';
  const found = `${name ? `${name}: ` : ''}found ${describeValue(data)}`;
  const properties = (parentSchema?.properties ?? {}) as Record<string, { description?: string }>;
  switch (keyword) {
    case 'additionalProperties': {
      const allowed = [...Object.keys(properties), ...(name ? [] : alsoAllowed)];
      return [
        'unknown-name',
        `unknown option "${params.additionalProperty}"${inside}; ${suggestion(params.additionalProperty as string, allowed)}`,
      ];
    }
    case 'required':
      return [
        'missing-option',
        `"${params.missingProperty}" is missing${inside}. ${properties[params.missingProperty as string]?.description ?? ''}`.trim(),
      ];
    case 'enum':
      if (isQuotedNumber(data) && (params.allowedValues as unknown[]).includes(Number(data)))
        return ['bad-value', `${found}; ${UNQUOTE}`];
      return [
        'bad-value',
        `${found}; ${suggestion(String(data), (params.allowedValues as unknown[]).map(String))}`,
      ];
    case 'type':
      if (isQuotedNumber(data) && /number|integer/.test(String(params.type)))
        return ['bad-value', `${found}; ${UNQUOTE}`];
      return ['bad-value', `${found}; expected ${describeType(params.type as string)}`];
    case 'minimum':
    case 'maximum':
    case 'exclusiveMinimum':
    case 'exclusiveMaximum':
      return [
        'bad-value',
        `${found}; it must be ${comparisonNames[params.comparison as string]} ${params.limit}`,
      ];
    case 'multipleOf':
      return ['bad-value', `${found}; it must be a multiple of ${params.multipleOf}`];
    case 'pattern':
      return ['bad-value', `${found}. ${parentSchema?.description}`];
    case 'uniqueItems':
      return [
        'bad-value',
        `${name}: ${describeValue((data as unknown[])[params.i as number])} is listed twice`,
      ];
    default:
      return ['bad-value', `${found}; it ${message?.replace('must NOT', 'must not')}`];
  }
}
