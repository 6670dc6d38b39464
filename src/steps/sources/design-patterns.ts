import { requirePrimePower } from '../../coding/constructions/conditions.js';
import { countJob } from '../../coding/constructions/pattern-count.js';
import { checksOf, classifyJob, oddPoints } from '../../coding/constructions/patterns.js';
import { groupForms } from '../../coding/constructions/transversal.js';
import type { Block } from '../../report/blocks.js';
import { InputError } from '../../support/errors.js';
import { groupBy, sum } from '../../support/lists.js';
import { grouped, plural } from '../../support/numbers.js';
import { defineStep, optionMap } from '../shared/define.js';
import { numberedFile, tableOf } from '../shared/presentation.js';

const MOST_DRAWN = 16;

export default defineStep({
  name: 'design-patterns',
  summary:
    'Classifies the stopping or absorbing sets that transversal designs can have, and counts them in one.',
  description:
    'Result: `patterns`, all connected ones, each with `a`, `b` and its `checks`; and `classes`, each with `a`, `b` and its number of `patterns`. ' +
    'With q and scales, both also have the `count` of sets in that design, and a pattern says whether it `occurs`.',
  module: import.meta.url,
  schema: optionMap(
    {
      kind: { enum: ['absorbing', 'stopping'], default: 'absorbing', description: 'Which sets.' },
      maxSize: { type: 'integer', minimum: 2, maximum: 12, description: 'The most blocks in a pattern: a.' },
      maxUnsatisfied: { type: 'integer', minimum: 0, description: 'The most odd points: b. Default: any.' },
      weight: {
        type: 'integer',
        minimum: 3,
        maximum: 7,
        description: 'The column weight. Default: two more than the scales.',
      },
      q: {
        type: 'integer',
        minimum: 3,
        maximum: 100_000,
        description: 'The size of the field, for counting.',
      },
      scales: {
        type: 'array',
        items: { type: 'integer', minimum: 1 },
        minItems: 1,
        maxItems: 5,
        description: 'The scale factors, for counting.',
      },
    },
    ['maxSize'],
  ),
  jobs: [classifyJob, countJob],
  complete({ q, scales, weight = scales && scales.length + 2, ...rest }) {
    if (weight === undefined || (q === undefined) !== (scales === undefined))
      throw new InputError('design-patterns needs weight, or q and scales');
    if (q === undefined || !scales) return { ...rest, weight, design: undefined };
    requirePrimePower(q);
    if (groupForms(q, scales).length !== weight)
      throw new InputError(`${plural(scales.length, 'scale')} make it ${scales.length + 2}`, 'weight');
    return { ...rest, weight, design: { q, scales } };
  },
  async run({ options: { design, ...options }, runner }) {
    const found = await runner.open(classifyJob, null)(options);
    const countOne = design && runner.open(countJob, design);
    const counts = countOne && (await Promise.all(found.map((pattern) => countOne(pattern))));
    const patterns = found.map((pattern, index) => ({
      a: pattern.size,
      b: oddPoints(pattern, options.weight),
      occurs: counts && counts[index] > 0,
      count: counts?.[index],
      checks: checksOf(pattern, options.weight),
    }));
    const classes = [...groupBy(patterns, ({ a, b }) => `${a},${b}`).values()].map((all) => ({
      a: all[0].a,
      b: all[0].b,
      patterns: all.length,
      count: counts && sum(all.map(({ count = 0 }) => count)),
    }));
    return { result: { accuracy: 'exact', ...options, ...design, classes, patterns } };
  },
  summarize: ({ patterns, maxSize, q }) =>
    `${plural(patterns.length, 'pattern')} up to size ${maxSize}${q ? `; those that occur: ${patterns.filter(({ occurs }) => occurs).length}` : ''}`,
  present: (instances) =>
    instances.flatMap(({ label, result: { classes, patterns } }, index): Block[] => {
      if (classes.length === 0)
        return [{ type: 'text', text: `${label && `${label}: `}There is none in this range.` }];
      const graphs = patterns.slice(0, MOST_DRAWN).map(({ a, b, count, checks }) => ({
        caption: `(${a},${b})${count === undefined ? '' : ` × ${grouped(count)}`}`,
        variables: a,
        checks,
        punctured: [],
      }));
      return [
        tableOf(
          classes,
          {
            '(a,b)': ({ a, b }) => `(${a},${b})`,
            patterns: (each) => each.patterns,
            sets: ({ count }) => count && grouped(count),
          },
          label,
        ),
        { type: 'gallery', file: numberedFile('patterns', index), graphs },
      ];
    }),
});
