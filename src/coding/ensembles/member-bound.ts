/** The permanent bound of one rate of a family, with and without its puncturing. */
import { plainJob } from '../../support/job.js';
import { designRate, type Protograph, rateLabel } from '../structure/protograph.js';
import { erasureThreshold } from '../threshold/threshold.js';
import { permanentBound } from './permanent-bound.js';

export const boundJob = plainJob(
  'distance-bound',
  ({ member, budget }: { member: Protograph; budget: number }) => {
    const { bound, columns, complete } = permanentBound(member, budget);
    const isPunctured = member.punctured.length > 0;
    const whole = isPunctured ? permanentBound({ ...member, punctured: [] }, budget) : { bound, complete };
    return {
      rate: {
        rate: rateLabel(designRate(member)),
        bound,
        unpuncturedBound: whole.bound,
        columns,
        complete: complete && whole.complete,
      },
      isRecovered: !isPunctured || erasureThreshold(member) > 0,
    };
  },
  import.meta.url,
);
