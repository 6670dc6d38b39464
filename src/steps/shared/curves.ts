/** What the steps that simulate have in common: the link, progress, and the table of points. */
import { type Channel, isGaussian } from '../../coding/channels/channel.js';
import type { DecoderOptions } from '../../coding/decoders/options.js';
import { messageBits } from '../../coding/decoders/quantizer.js';
import { ruleOf } from '../../coding/decoders/rules/index.js';
import type { Tally } from '../../coding/simulation/block.js';
import { type Counts, shareDone } from '../../coding/simulation/point.js';
import {
  type CurvePoint,
  defaultStop,
  Simulation,
  type SimulationHooks,
  type SimulationOptions,
} from '../../coding/simulation/simulate.js';
import type { StepContext, StepInput } from '../../engine/step.js';
import type { Table } from '../../report/blocks.js';
import { durationText } from '../../support/duration.js';
import type { Runner } from '../../support/job.js';
import { grouped, significant } from '../../support/numbers.js';
import { anyCodeInput, GENERALIZED_CODE, setsInput } from './artifacts.js';
import { componentText } from './component-options.js';
import { ferText } from './curve-plots.js';
import { optionMap } from './define.js';
import { scientific, tableOf } from './presentation.js';

export const stopOption = {
  ...optionMap({
    frameErrors: {
      type: 'integer',
      minimum: 1,
      maximum: 1e15,
      default: defaultStop.frameErrors,
      description: 'A point ends on this frame error.',
    },
    maxFrames: {
      type: 'integer',
      minimum: 1,
      maximum: 1e15,
      default: defaultStop.maxFrames,
      description: 'Or on this frame.',
    },
    targetFer: {
      type: 'number',
      exclusiveMinimum: 0,
      maximum: 1,
      description: 'The sweep ends with the first point at or below this FER.',
    },
  }),
  default: {},
  description: 'When to stop. Raising a limit later runs only the missing frames.',
} as const;

type Progress<T extends Counts = Tally> = Parameters<NonNullable<SimulationHooks<T>['onProgress']>>[0];

type LinkOptions = Pick<SimulationOptions, 'channel' | 'decoder' | 'codeword'>;

/** Every step sets up its link here, so that equal options give equal settings, and thereby the same frames. */
export async function openSimulation(
  { inputs, runner, seed }: Pick<StepContext<unknown>, 'inputs' | 'runner' | 'seed'>,
  { channel, decoder: given, codeword }: LinkOptions,
  onProgress?: (progress: Progress) => void,
): Promise<Simulation> {
  const decoder = decoderForInput(inputs, given);
  const options = { channel, decoder, codeword, seed, sets: setsInput(inputs) };
  const hooks = progressHooks(runner, channel, () => simulation.rate.k, onProgress);
  const simulation: Simulation = await Simulation.of(anyCodeInput(inputs), options, runner, hooks);
  return simulation;
}

/** For a generalized code, results say how its components are decoded. */
export function decoderForInput(inputs: StepInput[], given: DecoderOptions): DecoderOptions {
  return inputs[0].artifact?.kind === GENERALIZED_CODE ? { components: 'rows', ...given } : given;
}

/** They tell the user how far each point has come. */
export function progressHooks<T extends Counts>(
  runner: Runner,
  channel: Channel,
  informationBits: () => number,
  onProgress?: (progress: Progress<T>) => void,
): SimulationHooks<T> {
  let startedAt = 0;
  return {
    onPointStart() {
      startedAt = performance.now();
    },
    onProgress(progress) {
      const seconds = (performance.now() - startedAt) / 1000;
      runner.progress(progressText(progress, isGaussian(channel), informationBits(), seconds));
      onProgress?.(progress);
    },
  };
}

function progressText(
  { point, tally, resumed, stop }: Progress<Counts>,
  isDecibels: boolean,
  k: number,
  seconds: number,
): string {
  const framesPerSecond = (tally.frames - resumed.frames) / seconds;
  const framesLeft = tally.frames / shareDone(tally, stop) - tally.frames;
  return [
    `${isDecibels ? `${significant(point, 5)} dB` : `p = ${point}`}: ${tally.frameErrors}/${stop.frameErrors} errors in ${grouped(tally.frames)} frames` +
      (resumed.frames > 0 ? ` (${grouped(resumed.frames)} from the cache)` : ''),
    `${significant((framesPerSecond * k) / 1e6, 3)} Mb/s`,
    `${durationText(framesLeft / framesPerSecond)} left at this point`,
  ].join(', ');
}

export function decoderText(decoder: DecoderOptions): string {
  const { rule, schedule, iterations, quantizer, postProcessing, window, components } = decoder;
  const { layerOrder = 'matrix' } = decoder;
  const entry = ruleOf(decoder);
  const detail = entry.describe?.(decoder);
  const isSoft = entry.takes === 'llrs';
  const numbers =
    typeof quantizer === 'object'
      ? `${messageBits(quantizer)}-bit ${quantizer.kind}`
      : isSoft && 'floating point';
  return [
    `${schedule} ${rule}${detail === undefined ? '' : ` (${detail})`}`,
    numbers,
    `at most ${iterations} iterations`,
    layerOrder !== 'matrix' && `layers in ${layerOrder === 'reversed' ? layerOrder : 'listed'} order`,
    postProcessing && 'post-processing',
    window && `window ${window}`,
    components && componentText[components],
  ]
    .filter(Boolean)
    .join(', ');
}

export function pointTable(points: CurvePoint[], caption: string): Table {
  const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;
  return tableOf(
    points,
    {
      'Eb/N0': ({ ebn0Db }) => (ebn0Db === undefined ? undefined : significant(ebn0Db, 5)),
      'Es/N0': ({ esn0Db }) => esn0Db?.toFixed(2),
      p: ({ probability }) => probability,
      'raw BER': ({ rawBer }) => (rawBer === undefined ? undefined : scientific(rawBer)),
      frames: ({ frames }) => grouped(frames),
      errors: ({ frameErrors }) => frameErrors,
      FER: ferText,
      '95% interval': ({ ferLow, ferHigh }) => `${scientific(ferLow)} – ${scientific(ferHigh)}`,
      BER: ({ ber, berHigh }) => (ber === 0 ? `< ${scientific(berHigh)}` : scientific(ber)),
      undetected: ({ undetectedErrors }) => undetectedErrors,
      iterations: ({ meanIterations }) => meanIterations.toFixed(1),
      saturated: ({ saturatedShare }) => percent(saturatedShare),
      zero: ({ zeroShare }) => percent(zeroShare),
    },
    caption,
  );
}
