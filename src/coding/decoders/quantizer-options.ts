/** A quantizer as a user states it: its schema, and its defaults. */
import { InputError } from '../../support/errors.js';
import { optionMap, type OptionsOf } from '../../support/schema.js';
import type { Quantizer } from './quantizer.js';

const width = { type: 'integer', minimum: 2, maximum: 16 } as const;

export const quantizerSchema = {
  ...optionMap({
    kind: {
      enum: ['uniform', 'twos-complement', 'quasi-uniform', 'none'],
      default: 'uniform',
      description: 'The set of levels.',
    },
    bits: {
      ...width,
      description: 'Uniform and quasi-uniform: the width of a message, sign included. Default 6.',
    },
    step: {
      type: 'number',
      minimum: 1e-6,
      maximum: 1000,
      description: 'Uniform and quasi-uniform: the LLR between two levels. Default 0.5.',
    },
    integerBits: {
      type: 'integer',
      minimum: 0,
      maximum: 15,
      description: "Two's complement: m of Qm.f, without the sign bit.",
    },
    fractionBits: { type: 'integer', minimum: 0, maximum: 15, description: "Two's complement: f of Qm.f." },
    growth: {
      type: 'number',
      exclusiveMinimum: 1,
      maximum: 1000,
      description: 'Quasi-uniform: the ratio d of two neighbouring large levels.',
    },
    uniformLevels: {
      type: 'integer',
      minimum: 2,
      description: 'Quasi-uniform: how many magnitudes, 0 included, are uniform. Default: half.',
    },
    requantize: {
      enum: ['nearest', 'down'],
      description: 'Quasi-uniform: where a large level goes after an offset or a factor. Default nearest.',
    },
    channelBits: { ...width, description: 'The width of a channel LLR. Default: that of a message.' },
    posteriorBits: {
      ...width,
      maximum: 30,
      description: 'The width of a posterior. Default: two more bits when layered, exact sums when flooding.',
    },
  }),
  type: ['object', 'string'],
  pattern: '^none$',
  description:
    'A map such as { kind: uniform, bits: 6, step: 0.5 }, or none for floating point, which is the default.',
} as const;

const fieldsOfKind = {
  none: [],
  uniform: ['bits', 'step', 'channelBits', 'posteriorBits'],
  'twos-complement': ['integerBits', 'fractionBits', 'channelBits', 'posteriorBits'],
  'quasi-uniform': ['bits', 'step', 'growth', 'uniformLevels', 'requantize'],
} as Record<string, string[]>;

export function completeQuantizer(given: OptionsOf<typeof quantizerSchema> = 'none'): Quantizer | 'none' {
  if (typeof given === 'string') return 'none';
  const { kind = 'uniform', ...fields } = given;
  const stray = Object.entries(fields).find(
    ([field, value]) => value !== undefined && !fieldsOfKind[kind].includes(field),
  )?.[0];
  if (stray)
    throw new InputError(
      `the kind ${kind} takes ${fieldsOfKind[kind].join(', ') || 'nothing'}`,
      `decoder.quantizer.${stray}`,
    );
  const needed = (field: 'integerBits' | 'fractionBits' | 'growth'): number => {
    if (fields[field] === undefined)
      throw new InputError(`the kind ${kind} needs "${field}"`, 'decoder.quantizer');
    return fields[field];
  };
  if (kind === 'none') return kind;
  if (kind === 'twos-complement') {
    const [integerBits, fractionBits] = [needed('integerBits'), needed('fractionBits')];
    if (integerBits + fractionBits === 0)
      throw new InputError('a message needs a bit beside its sign', 'decoder.quantizer');
    return { ...fields, kind, integerBits, fractionBits };
  }
  const { bits = 6, step = 0.5 } = fields;
  if (kind === 'uniform') return { ...fields, kind, bits, step };
  if (bits < 3 || bits > 8)
    throw new InputError(
      `found ${bits}; a quasi-uniform quantizer has 3 to 8 bits`,
      'decoder.quantizer.bits',
    );
  return { ...fields, kind, bits, step, growth: needed('growth') };
}
