import { SAME_KIND, type StepInput } from '../../engine/step.js';
import { InputError } from '../../support/errors.js';
import { type Label, labelText, valueText } from '../../support/label.js';
import { groupBy, sum } from '../../support/lists.js';
import { significant } from '../../support/numbers.js';
import { numericValue, parsePath, selectPath } from '../../support/result-path.js';
import { takesAnyCode, takesAnyProtograph } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { tableOf } from '../shared/presentation.js';

function scoreOf({ result, label = [] }: StepInput, path: string, option: string): number {
  const { matches, missing } = selectPath(result, path);
  const candidate = labelText(label) || 'a candidate';
  if (missing) throw new InputError(`${candidate} has nothing at ${path}: ${missing}`, option);
  const score = sum(matches.map(({ value }) => numericValue(value))) / matches.length;
  if (Number.isNaN(score)) throw new InputError(`${candidate} has no number at ${path}`, option);
  return score;
}

function lacksTrueThreshold({ result }: StepInput): boolean {
  const flags = ['isTrueThreshold', 'rates[*].isTrueThreshold'].flatMap(
    (path) => selectPath(result, path).matches,
  );
  return flags.some(({ value }) => value === false);
}

/** Where a threshold is missing, its field holds the place of the waterfall, which can be lower and hides a floor. */
function thresholdWarnings(winner: StepInput[], all: StepInput[]): string[] | undefined {
  if (!winner.some(lacksTrueThreshold) || all.every(lacksTrueThreshold)) return undefined;
  return [
    'the winner has no true threshold, and so a floor at every length, while other candidates have one',
  ];
}

export default defineStep({
  name: 'best',
  summary: 'Keeps the best of many candidates, by a field of their results.',
  description:
    'Compares the instances of `from`, and passes on the code or protograph that the winner measured. A tie goes to the earlier one. ' +
    'Result: the `winner` (its `each` values), its `index` and `score`, its whole `result` (with across, its `results`), all `candidates` with their scores, and `warnings` if there are any.',
  module: import.meta.url,
  schema: optionMap({
    minimize: {
      type: 'string',
      description: 'A path into the results, as in expect. Where it has several values their mean counts.',
    },
    maximize: { type: 'string', description: 'In place of minimize.' },
    over: {
      type: ['string', 'array'],
      items: { type: 'string' },
      description:
        'The `each` options to choose among. The others each get a winner of their own. Default: all.',
    },
    across: {
      type: ['string', 'array'],
      items: { type: 'string' },
      description:
        'Instances that differ only in these `each` options are one candidate, with the mean of their scores: a lift at several rates.',
    },
    keep: {
      type: 'string',
      description:
        'The earlier step whose output is passed on. Default: the nearest with a code or protograph.',
    },
  }),
  input: {
    kinds: [...new Set([...takesAnyCode.kinds, ...takesAnyProtograph.kinds])],
    gathers: true,
    readsResults: true,
  },
  output: SAME_KIND,
  // `over` and `keep` have shaped the inputs by now, and a step's name must stay out of the key.
  complete({ minimize, maximize, across }) {
    const path = minimize ?? maximize;
    if (path === undefined || (minimize && maximize))
      throw new InputError('best needs either "minimize" or "maximize"');
    const goal = minimize === undefined ? 'maximize' : 'minimize';
    parsePath(path, goal);
    return { goal, path, across: [across ?? []].flat() };
  },
  async run({ options: { goal, path, across }, inputs }) {
    const identity = ({ label = [] }: StepInput): Label => label.filter(([name]) => !across.includes(name));
    const groups =
      across.length > 0
        ? [...groupBy(inputs, (input) => labelText(identity(input))).values()]
        : inputs.map((input) => [input]);
    const scores = groups.map(
      (group) => sum(group.map((input) => scoreOf(input, path, goal))) / group.length,
    );
    const index = scores.indexOf(
      scores.reduce((left, right) => (goal === 'minimize' ? Math.min : Math.max)(left, right)),
    );
    const candidates = groups.map(([first], place) => ({
      each: Object.fromEntries(identity(first)),
      score: scores[place],
    }));
    const { each: winner, score } = candidates[index];
    const results = groups[index].map(({ result }) => result);
    return {
      result: {
        goal,
        path,
        winner,
        index,
        score,
        candidates,
        warnings: thresholdWarnings(groups[index], inputs),
        ...(across.length > 0 ? { results } : { result: results[0] }),
      },
      artifact: groups[index][0].artifact,
    };
  },
  summarize: ({ winner, index, path, score, candidates }) =>
    `${labelText(Object.entries(winner).filter(([name]) => candidates.some(({ each }) => valueText(each[name]) !== valueText(winner[name])))) || `candidate ${index}`}, best of ${candidates.length}: ${path} = ${score === null ? '∞' : significant(score)}`,
  present: (instances) =>
    instances.map(({ label, result: { candidates, index, path } }) =>
      tableOf(
        [...candidates.entries()],
        {
          candidate: ([place, { each }]) => labelText(Object.entries(each)) || place,
          [path]: ([, { score }]) => score && significant(score),
          kept: ([place]) => (place === index ? '✓' : ''),
        },
        label,
      ),
    ),
});
