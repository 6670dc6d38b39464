import { isGaussian } from '../../coding/channels/channel.js';
import { confidenceInterval } from '../../coding/confidence-interval.js';
import { readingText } from '../../formats/account.js';
import { type CurveOptions, type CurveRow, readCurveFile } from '../../formats/curve-file.js';
import { type CurveChannel, curveChannels } from '../../formats/curves/channel.js';
import { InputError } from '../../support/errors.js';
import { roundTo, significant, toDecibels } from '../../support/numbers.js';
import { abscissa, curveCsv, curvePlots, curveSummary, type ErrorRates } from '../shared/curve-plots.js';
import { defineStep, optionMap } from '../shared/define.js';
import { scientific, tableOf } from '../shared/presentation.js';

const heading = { type: ['string', 'integer'], minimum: 1 } as const;

function pointOf({ ebn0Db, esn0Db, probability, ...row }: CurveRow, bitsPerSymbol?: number): ErrorRates {
  const { frames, frameErrors } = row;
  const [ferLow, ferHigh] =
    frames === undefined || frameErrors === undefined
      ? []
      : confidenceInterval(frameErrors, frames).map((bound) => significant(bound));
  const rates = { ...row, ferLow, ferHigh };
  if (ebn0Db !== undefined) return { ebn0Db, ...rates };
  if (esn0Db === undefined) return { probability, ...rates };
  if (bitsPerSymbol === undefined)
    throw new InputError('the file gives Es/N0 alone, so it needs informationBitsPerSymbol', 'path');
  return { ebn0Db: roundTo(esn0Db - toDecibels(bitsPerSymbol), 6), esn0Db, ...rates };
}

/** The file's own word counts, and the option must agree with it. */
function channelOf(isOverSnr: boolean, stated?: CurveChannel, wanted?: CurveChannel): CurveChannel {
  if (stated && wanted && stated !== wanted)
    throw new InputError(`found ${wanted}, but the file says that its channel is ${stated}`, 'channel');
  const kind = wanted ?? stated ?? (isOverSnr ? 'awgn' : undefined);
  if (kind && isGaussian({ kind }) === isOverSnr) return kind;
  const axis = isOverSnr ? 'an SNR' : 'a probability';
  if (stated)
    throw new InputError(
      `the curve runs over ${axis}, but the file says that its channel is ${stated}`,
      'path',
    );
  throw new InputError(
    `the curve runs over ${axis}; set channel to ${isOverSnr ? 'awgn or rayleigh' : 'bsc or bec'}`,
    'channel',
  );
}

export default defineStep({
  name: 'import-curve',
  summary: "Reads an error-rate curve from a table or from a simulator's output, to plot and to compare.",
  description:
    'Result: `channel`, and `points`, each with `ebn0Db` or `probability` and, as far as the file has them, `fer`, `ber`, `frames` and `frameErrors`. ' +
    'The last two give `ferLow` and `ferHigh`. Also `readAs` (how the file was read), `skippedLines` and `warnings`.',
  module: import.meta.url,
  schema: optionMap(
    {
      path: { type: 'string', description: 'The file, relative to the spec.' },
      name: { type: 'string', description: "What plots call the curve. Default: the step's name." },
      columns: {
        ...optionMap({
          ebn0Db: heading,
          esn0Db: heading,
          probability: heading,
          fer: heading,
          ber: heading,
          frames: heading,
          frameErrors: heading,
        }),
        description:
          'The heading of each field, where it is not a usual one, or the number of its column, from 1.',
      },
      rowsWith: {
        type: 'object',
        additionalProperties: { type: ['string', 'number'] },
        description: 'In a table of several curves: the value that the rows to take have under a heading.',
      },
      channel: {
        enum: curveChannels,
        description: 'Default: what the file says, or else awgn for a curve over an SNR.',
      },
      informationBitsPerSymbol: {
        type: 'number',
        exclusiveMinimum: 0,
        description: 'For a curve over Es/N0 alone: the rate times the bits of a symbol.',
      },
    },
    ['path'],
  ),
  fileOptions: ['path'],
  output: 'curve',
  async run({ options: { name, columns, rowsWith, channel, informationBitsPerSymbol }, files }) {
    const {
      points: rows,
      channel: stated,
      ...reading
    } = readCurveFile(files[0], { columns, rowsWith } as CurveOptions);
    const points = rows.map((row) => pointOf(row, informationBitsPerSymbol));
    const kind = channelOf(points[0].ebn0Db !== undefined, stated, channel);
    if (informationBitsPerSymbol !== undefined && points[0].esn0Db === undefined)
      throw new InputError('it is only for a curve over Es/N0 alone', 'informationBitsPerSymbol');
    return {
      result: { accuracy: 'estimate', name, channel: { kind }, points, ...reading },
      files: { 'curve.csv': curveCsv(points) },
      artifact: { kind: 'curve', data: null },
    };
  },
  summarize: (result) => `${curveSummary(result)}; ${readingText(result)}`,
  present: (instances) => [
    ...curvePlots(
      instances.map((instance) => ({ ...instance, name: instance.result.name ?? instance.name })),
    ),
    ...instances.map(({ label, result }) =>
      tableOf(
        result.points,
        {
          point: abscissa,
          frames: ({ frames }) => frames,
          errors: ({ frameErrors }) => frameErrors,
          FER: ({ fer }) => fer && scientific(fer),
          BER: ({ ber }) => ber && scientific(ber),
        },
        label,
      ),
    ),
  ],
});
