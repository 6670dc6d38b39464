import type { ErrorObject } from 'ajv';
import { type ProblemCode, type Problems, suggestion } from './diagnostics.js';
import { describeValue, nearest, placeOf, plain, type Tree } from './tree.js';
import { validatorFor } from './validators.js';

/** The tree as plain data with the schema's defaults, or undefined after noting every mistake in it. */
export function validate(
  tree: Tree,
  schema: object,
  problems: Problems,
  alsoAllowed: string[] = [],
): unknown {
  const validator = validatorFor(schema);
  const data = plain(tree);
  if (validator(data)) return data;
  const errors = validator.errors ?? [];
  for (const error of errors.filter((each) => !isEcho(each, errors))) {
    const keys = error.instancePath.split('/').slice(1);
    const isUnknown = error.keyword === 'additionalProperties';
    const culprit = nearest(tree, isUnknown ? [...keys, error.params.additionalProperty as string] : keys);
    const [code, message] = describe(error, keys, alsoAllowed);
    problems.add(isUnknown ? (culprit.keyPlace ?? culprit.place) : placeOf(culprit), code, message);
  }
  return undefined;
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
): [ProblemCode, string] {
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
