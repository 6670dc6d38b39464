/**
 * Loading ajv and compiling our schemas would be a quarter of a build that has nothing to do. So
 * `npm run build` compiles them ahead, and ajv is loaded only for a schema that is not among them.
 */
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Ajv, Options, ValidateFunction } from 'ajv';

const require = createRequire(import.meta.url);

export const ajvOptions: Options = {
  allErrors: true,
  verbose: true,
  useDefaults: true,
  allowUnionTypes: true,
};

export function precompiledPath(schema: object): string {
  const digest = createHash('sha256').update(JSON.stringify(schema)).digest('hex');
  return fileURLToPath(new URL(`precompiled/${digest}.cjs`, import.meta.url));
}

const validators = new WeakMap<object, ValidateFunction>();
let ajv: Ajv | undefined;

export function validatorFor(schema: object): ValidateFunction {
  let validator = validators.get(schema);
  if (!validator) {
    const path = precompiledPath(schema);
    validator = existsSync(path)
      ? (require(path) as ValidateFunction)
      : (ajv ??= new (require('ajv') as typeof import('ajv')).Ajv(ajvOptions)).compile(schema);
    validators.set(schema, validator);
  }
  return validator;
}
