/** What can be asked of a decoder: the schema, the defaults, and the checks that need no code. */
import { namesOf } from '../../support/entries.js';
import { InputError } from '../../support/errors.js';
import { optionMap } from '../../support/schema.js';
import { checkOptions } from '../../support/validation.js';
import { checkLayerOrder, layerOrderSchema } from './layer-order.js';
import { defaultPostProcessing, type PostProcessing } from './post-processing.js';
import { completeQuantizer, quantizerSchema } from './quantizer-options.js';
import type { Quantizer } from './quantizer.js';
import { type RuleName, ruleOf, type RuleOptions, rules } from './rules/index.js';
import type { CommonOptions, Rule } from './rules/rule.js';

export interface DecoderOptions extends CommonOptions, RuleOptions {
  rule: RuleName;
}

export interface CompleteDecoder extends DecoderOptions {
  schedule: 'layered' | 'flooding';
  iterations: number;
  earlyStop: boolean;
  postProcessing?: PostProcessing;
}

export const componentDecoding = {
  enum: ['rows', 'map'],
  description: 'Whether components are decoded as their parity rows, which is the default, or as MAP nodes.',
} as const;

const postProcessingSchema = {
  ...optionMap({
    threshold: { type: 'number', description: 'Sets are tried while their score is below this. Default 3.' },
    window: {
      type: 'integer',
      minimum: 1,
      maximum: 1000,
      description: 'How many sets are taken together. Default 4.',
    },
    gain: {
      type: 'number',
      exclusiveMinimum: 0,
      description: "The factor on the messages of the window's first set. Default 1.5.",
    },
    gainStep: { type: 'number', minimum: 0, description: 'How much less each later set gets. Default 0.1.' },
    iterations: {
      type: 'integer',
      minimum: 1,
      maximum: 100_000,
      description: 'For each restart. Default 20.',
    },
    maxRestarts: {
      type: 'integer',
      minimum: 1,
      description: 'The most restarts from each of the two starting points. Default 1,000.',
    },
  }),
  type: ['boolean', 'object'],
  description:
    'After a failure, restarts with the sets of the audit that `from` names. true takes the defaults.',
} as const;

export const decoderSchema = {
  ...optionMap(
    {
      rule: { enum: namesOf(rules), description: 'What a check computes.' },
      schedule: {
        enum: ['layered', 'flooding'],
        description: "Default: layered, but flooding for Gallager's decoders and faid.",
      },
      layerOrder: layerOrderSchema,
      iterations: {
        type: 'integer',
        minimum: 1,
        maximum: 100_000,
        default: 50,
        description: 'The most iterations for a frame.',
      },
      earlyStop: { type: 'boolean', default: true, description: 'Stop once every check holds.' },
      ...(Object.assign({}, ...rules.map(({ options }) => options)) as object),
      quantizer: quantizerSchema,
      components: componentDecoding,
      postProcessing: postProcessingSchema,
      window: {
        type: 'integer',
        minimum: 1,
        description:
          'For a terminated chain: the positions of checks in a window. The iterations are then for each window.',
      },
    },
    ['rule'],
  ),
  description: 'The decoder, such as { rule: offset-min-sum, iterations: 20 }.',
} as const;

const OPTIONS_FOR_LLRS = ['quantizer', 'postProcessing'];

function hasOption(rule: Rule, option: string): boolean {
  return option in rule.options || (rule.takes === 'llrs' && OPTIONS_FOR_LLRS.includes(option));
}

function refuseOptionsOfOthers(options: DecoderOptions, rule: Rule): void {
  for (const [option, value] of Object.entries(options)) {
    const owners = rules.filter((other) => hasOption(other, option));
    const isSet = value !== undefined && value !== 'none' && value !== false;
    if (!isSet || owners.length === 0 || hasOption(rule, option)) continue;
    throw new InputError(
      `${rule.name} takes no ${option}; it belongs to ${namesOf(owners).join(', ')}`,
      `decoder.${option}`,
    );
  }
}

/** The first option by which a decoder is more or less than exact belief propagation in floating point. */
export function departureFromExact(options: DecoderOptions): string | undefined {
  const { quantizer = 'none', postProcessing, window } = options;
  const rule = ruleOf(options);
  const own = rule.departureFromExact ? rule.departureFromExact(options) : 'rule';
  const departures = [
    own,
    quantizer !== 'none' && 'quantizer',
    postProcessing && 'postProcessing',
    window && 'window',
  ];
  return departures.find((option) => typeof option === 'string');
}

function completePostProcessing({
  postProcessing: given,
  window,
}: DecoderOptions): PostProcessing | undefined {
  if (!given) return undefined;
  if (window !== undefined)
    throw new InputError('a window goes with neither faid nor post-processing', 'decoder.window');
  const settings = { ...defaultPostProcessing, ...(given !== true && given) };
  if (settings.gain > (settings.window - 1) * settings.gainStep) return settings;
  throw new InputError('the gain must stay above 0 to the end of the window', 'decoder.postProcessing');
}

function checkLayering({ layerOrder = 'matrix', schedule, window, components }: DecoderOptions): void {
  checkLayerOrder(layerOrder);
  if (layerOrder === 'matrix') return;
  if (schedule === 'flooding')
    throw new InputError(
      'flooding has no layers; the order belongs to schedule: layered',
      'decoder.layerOrder',
    );
  if (window !== undefined || components === 'map')
    throw new InputError(
      'windows and MAP nodes take the rows in the order of the matrix',
      'decoder.layerOrder',
    );
}

function withRequantizing(quantizer: Quantizer | 'none', { requantizes }: Rule): Quantizer | 'none' {
  if (quantizer === 'none' || quantizer.kind !== 'quasi-uniform') return quantizer;
  if (requantizes) return { ...quantizer, requantize: quantizer.requantize ?? 'nearest' };
  if (quantizer.requantize === undefined) return quantizer;
  const owners = namesOf(rules.filter((rule) => rule.requantizes)).toReversed();
  throw new InputError(`requantize belongs to ${owners.join(' and ')}`, 'decoder.quantizer.requantize');
}

/** The options with every default that applies filled in. Refuses those that are wrong, or would have no effect. */
export function completeDecoder(given: object): CompleteDecoder {
  checkOptions(decoderSchema, given, 'decoder');
  const stated = given as DecoderOptions;
  const options = { ...stated, quantizer: completeQuantizer(stated.quantizer) };
  const rule = ruleOf(options);
  refuseOptionsOfOthers(options, rule);
  const own = rule.complete?.(options);
  if (options.components === 'map' && departureFromExact(options))
    throw new InputError('MAP nodes go with plain sum-product in floating point only', 'decoder.components');
  const schedule = options.schedule ?? (rule.takes === 'hard decisions' ? 'flooding' : 'layered');
  checkLayering({ ...options, schedule });
  return {
    ...options,
    schedule,
    iterations: options.iterations ?? 50,
    earlyStop: options.earlyStop ?? true,
    ...own,
    quantizer: withRequantizing(options.quantizer, rule),
    postProcessing: completePostProcessing(options),
  };
}
