/** The channel of a threshold: its option, the analysis that suits it, and where that may mislead. */
import {
  type Channel,
  channelSchema,
  hasBitLevels,
  hasNormalLlrs,
  kindOf,
} from '../../coding/channels/channel.js';
import { withOwnInterleaver } from '../../coding/channels/interleaver.js';
import { bitsPerColumn } from '../../coding/structure/code.js';
import type { RealDecoder } from '../../coding/threshold/assessment.js';
import type { Transmission } from '../../coding/threshold/column-channels.js';
import { defaultThresholdSettings, type ThresholdSettings } from '../../coding/threshold/threshold.js';
import type { StepInput } from '../../engine/step.js';
import { InputError } from '../../support/errors.js';
import { codeInput, isCodeInput } from './artifacts.js';
import { plainChannel } from './channel-options.js';
import { optionMap } from './define.js';
import type { Plotted } from './threshold-plots.js';

export const channelOption = {
  ...optionMap({
    ...channelSchema.properties,
    kind: { enum: ['awgn', 'rayleigh', 'bec'], default: 'awgn', description: 'As in simulate.' },
  }),
  type: ['string', 'object'],
  pattern: '^(awgn|bec)$',
  default: 'awgn',
  description:
    'awgn for BPSK on AWGN, bec for the erasure channel, or a channel without points, such as { modulation: 256-qam, interleaver: nr } or { reads: 3 }.',
} as const;

/** A map that says no more than a name becomes that name, so that both give the same result. */
export function readChannel(given: string | Channel): Plotted['channel'] {
  const channel = plainChannel(typeof given === 'string' ? ({ kind: given } as Channel) : given);
  if (kindOf(channel).erases) return 'bec';
  return hasNormalLlrs(channel) ? 'awgn' : channel;
}

/** A code brings the interleaver of its standard, and the place at which that starts. */
export function transmissionOf(channel: Channel, inputs: StepInput[]): Transmission {
  if (!isCodeInput(inputs)) return { channel };
  const code = codeInput(inputs);
  const firstSent = Math.floor((code.firstSent ?? 0) / bitsPerColumn(code));
  return { channel: withOwnInterleaver(code, channel), firstSent };
}

export function checkTrajectory(points: readonly number[], channel: Channel): void {
  const { erases, points: tables } = kindOf(channel);
  const wrong = erases ? points.find((point) => point <= 0 || point >= 1) : undefined;
  if (wrong !== undefined)
    throw new InputError(`found ${wrong}; an erasure probability lies between 0 and 1`, 'trajectory');
  if (tables) throw new InputError('each measured table is one point, so give true', 'trajectory');
}

/** A few reads are far from a Gaussian channel, so they take density evolution unless it cannot be had. */
export function idealSettings(
  given: Partial<ThresholdSettings>,
  channel: Plotted['channel'],
): ThresholdSettings {
  if (typeof channel === 'string') return { ...defaultThresholdSettings, ...given };
  const needsDensities = kindOf(channel).outcomes && given.components !== 'map';
  return { ...defaultThresholdSettings, ...(needsDensities && { method: 'density-evolution' }), ...given };
}

/** Where the model of the channel is known to be off by more than usual. */
export function channelWarnings(settings: ThresholdSettings | RealDecoder): string[] {
  const channel = settings.transmission?.channel;
  if (!channel) return [];
  const isGaussianModel = 'method' in settings && settings.method !== 'density-evolution';
  return [
    isGaussianModel &&
      kindOf(channel).outcomes !== undefined &&
      `${settings.method} takes the LLRs of the reads for Gaussian, which with one read is about 0.2 dB too hopeful; density-evolution does not`,
    hasBitLevels(channel) &&
      (channel.interleaver ?? 'none') === 'none' &&
      'the figure is that of a random interleaver. Without one, the shifts of a lift decide which bit levels meet in a check, ' +
        'and that can move its waterfall by 0.3 dB or more',
  ].filter((warning) => warning !== false);
}
