/** What steps say about a code's information bits. */
import { informationWarnings, weakBitWarnings } from '../../coding/codes/information.js';
import type { Code } from '../../coding/structure/code.js';
import { plainJob } from '../../support/job.js';
import { columnList } from './design-options.js';

export const informationOption = {
  ...columnList,
  minItems: 1,
  description: 'The columns of the protograph that carry the message.',
} as const;

export const informationField =
  '`informationBits`, as a list of [start, end), if the message was moved or named; ';

export const informationWarningsJob = plainJob(
  'information-warnings',
  ({ code, isNamed }: { code: Code; isNamed?: boolean }) => informationWarnings(code, isNamed),
);

export const weakBitsJob = plainJob('weak-bits', weakBitWarnings);
