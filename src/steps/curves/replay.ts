import { checkChannel } from '../../coding/channels/channel.js';
import { decoderSchema, completeDecoder } from '../../coding/decoders/options.js';
import { replayJob } from '../../coding/simulation/failures.js';
import { InputError } from '../../support/errors.js';
import { plural } from '../../support/numbers.js';
import { keptFramesInput } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import { classCounts, classText } from '../shared/kept-frames.js';
import { instanceTable } from '../shared/presentation.js';

/** A frame with more wrong bits than this failed in the waterfall, and its list would only fill the result. */
const MOST_LISTED_BITS = 64;

export default defineStep({
  name: 'replay',
  summary: 'Decodes the wrong frames that a simulation kept, with the same decoder or another.',
  description:
    "Takes the LLRs as the simulation's decoder took them, quantized or not. Result: how many frames were `replayed` and `corrected`, " +
    'the `classes` in which the others ended, and `frames`, each with `point`, `frame`, `isCorrected`, `a`, `b`, its `wrongBits` ' +
    `(if at most ${MOST_LISTED_BITS}) and its \`trajectory\`: (a, b) after each iteration.`,
  module: import.meta.url,
  schema: optionMap({ decoder: { ...decoderSchema, description: "Default: the simulation's." } }),
  input: { kinds: ['curve'] },
  jobs: [replayJob],
  complete: ({ decoder }) => ({ decoder: decoder && completeDecoder(decoder) }),
  async run({ options, inputs, runner }) {
    const kept = keptFramesInput(inputs);
    if (!kept) throw new InputError('that simulation kept no frames; give it keepFailures', 'from');
    const decoder = options.decoder ?? kept.decoder;
    if (decoder.components === 'map' && kept.decoder.components === 'rows')
      throw new InputError(
        'those frames were kept on the graph of the parity rows; simulate with map, and replay with rows',
        'decoder.components',
      );
    checkChannel(kept.channel, decoder.rule);
    const replay = runner.open(replayJob, {
      code: kept.graph,
      decoder,
      sets: decoder.postProcessing ? kept.sets : undefined,
    });
    const replays = await Promise.all(kept.frames.map((frame) => replay(frame)));
    const wrong = replays.filter(({ isCorrected }) => !isCorrected);
    const frames = replays.map((frame) => ({
      ...frame,
      wrongBits: frame.a <= MOST_LISTED_BITS ? frame.wrongBits.map((bit) => kept.columns[bit]) : undefined,
    }));
    return {
      result: {
        accuracy: 'exact',
        decoder,
        replayed: frames.length,
        corrected: frames.length - wrong.length,
        classes: classCounts(wrong),
        frames,
      },
    };
  },
  summarize: ({ replayed, corrected }) => `${corrected} of ${plural(replayed, 'frame')} corrected`,
  present: (instances) => [
    instanceTable(instances, {
      frames: ({ replayed }) => replayed,
      corrected: ({ corrected }) => corrected,
      'the others ended': ({ classes }) => classText(classes),
    }),
  ],
});
