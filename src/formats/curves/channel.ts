/** The channel that a curve's file names. */
import type { Channel } from '../../coding/channels/channel.js';
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { type DataLine, joinedText, type TextLine } from '../text.js';

export const curveChannels = ['awgn', 'rayleigh', 'bsc', 'bec'] as const satisfies Channel['kind'][];
export type CurveChannel = (typeof curveChannels)[number];

/** In AFF3CT's section on the channel, or in a setting such as "channel: BEC". */
const STATEMENT =
  /^#\s*\* Channel\b.*\n(?:#\s*\*\*.*\n)*?#\s*\*\* Type\s*=\s*(\w+)|^\W*channel(?: type)? *[:=] *(?:bi-?)?(\w+)/gim;

function channelOfHeading({ fields }: DataLine): CurveChannel | undefined {
  if (fields.some((field) => /^erasure.?prob/i.test(field))) return 'bec';
  return fields.some((field) => /^crossover.?prob/i.test(field)) ? 'bsc' : undefined;
}

export function statedChannel(
  lines: TextLine[],
  heading: DataLine,
  account: Account,
): CurveChannel | undefined {
  const names = new Set(
    [...joinedText(lines).matchAll(STATEMENT)].map(([, aff3ct, setting]) =>
      (aff3ct ?? setting).toLowerCase(),
    ),
  );
  if (names.size > 1)
    throw new FileError(
      `the file names the channels ${[...names].join(' and ')}, so it may hold several curves; keep one`,
    );
  const [name] = names as Set<string | undefined>;
  const known = curveChannels.find((kind) => name?.split('_').includes(kind));
  if (name && !known)
    account.warn(`the file names the channel ${name}, which is none of ${curveChannels.join(', ')}`);
  return known ?? channelOfHeading(heading);
}
