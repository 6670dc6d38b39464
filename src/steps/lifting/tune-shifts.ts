import { MOST_WALKS } from '../../coding/graph/closed-walks.js';
import { tuneShifts, tuningJob } from '../../coding/lifting/tune-shifts.js';
import { codeArtifact, codeInput, takesCode } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { attemptsOption, cycleLength } from '../shared/design-options.js';
import { shiftPictures, shiftsField, shiftsOf } from '../shared/pictures.js';
import { tableOf } from '../shared/presentation.js';

const weight = { type: 'number', minimum: 0, maximum: 1000, default: 0.1 } as const;

export default defineStep({
  name: 'tune-shifts',
  summary: "Changes a code's shifts so that it has fewer short cycles of low ACE.",
  description:
    "Sulek's shift search. Girth and rank never fall, and an encodable parity part keeps its shifts. Result: `maxCycleLength`; " +
    '`before` and `after`, each with `cost`, `girth` and, by length, the `closedWalks` of the base that lift to cycles; and ' +
    shiftsField,
  module: import.meta.url,
  schema: optionMap({
    maxCycleLength: {
      ...cycleLength,
      description: 'The longest cycles that count. Default: up to 12, as far as maxWalks allows.',
    },
    maxWalks: {
      type: 'integer',
      minimum: 1,
      maximum: 4_000_000,
      default: MOST_WALKS,
      description: 'The most closed walks of the base to list.',
    },
    lengthWeight: { ...weight, description: 'A cycle of length 2l costs this to the power l,' },
    aceWeight: { ...weight, maximum: 1, description: 'plus this to the power of its ACE.' },
    attempts: { ...attemptsOption(4), maximum: 1000 },
  }),
  input: takesCode,
  output: 'code',
  isSeeded: true,
  jobs: [tuningJob],
  async run({ options, inputs, seed, runner }) {
    const { code, ...scores } = await tuneShifts(codeInput(inputs), { ...options, seed }, runner);
    return { result: { accuracy: 'exact', ...scores, shifts: shiftsOf(code) }, artifact: codeArtifact(code) };
  },
  summarize: ({ before, after }) => `cost ${before.cost} → ${after.cost}, girth ${after.girth ?? '∞'}`,
  present: (instances) => [
    ...instances.map(({ label, result: { before, after } }) =>
      tableOf(
        Object.keys(before.closedWalks).map(Number),
        {
          length: (length) => length,
          'closing walks before': (length) => before.closedWalks[length],
          after: (length) => after.closedWalks[length],
        },
        label,
      ),
    ),
    ...shiftPictures(instances),
  ],
});
