/** What every step that reports a threshold says where the figure is no true threshold, or misses the waterfall. */
import { designRate, rateLabel } from '../../coding/structure/protograph.js';
import { type Assessment, assessmentJob, type ThresholdFigure } from '../../coding/threshold/assessment.js';
import type { Runner } from '../../support/job.js';

type RateAssessment = Assessment & { rate: string };

export const assessmentFields =
  '`isTrueThreshold` is false where the error rate cannot go to zero, as with a staircase; the figure then marks the waterfall, ' +
  'and `residualBer` is the error rate that remains there.';

function ratesText(rates: RateAssessment[]): string {
  return `at rate ${rates.map(({ rate }) => rate).join(', ')}`;
}

function floorWarnings(rates: RateAssessment[], meaning: string): string[] {
  const floored = rates.filter(({ residualBer }) => residualBer !== undefined);
  if (floored.length === 0) return [];
  const residuals = floored.map(({ residualBer = 0 }) => residualBer.toExponential(1)).join(', ');
  return [
    `${ratesText(floored)} there is no true threshold: columns of degree 1 bound the messages, so the error rate ` +
      `never goes to zero. The figure ${meaning}. Even an infinitely large lift without short cycles keeps ` +
      `a bit error rate of about ${residuals} there, so the frame error rate grows with the length`,
  ];
}

function earlyWaterfallWarnings(rates: RateAssessment[]): string[] {
  const early = rates.filter((each) => (each.waterfallEbn0Db ?? each.waterfallProbability) !== undefined);
  if (early.length === 0) return [];
  const places = early.map(({ waterfallEbn0Db, waterfallProbability }) =>
    waterfallEbn0Db === undefined
      ? `erasure probability ${waterfallProbability}`
      : `${waterfallEbn0Db.toFixed(2)} dB`,
  );
  return [
    `${ratesText(early)} the waterfall comes well before the threshold, at ${places.join(', ')}. ` +
      'From there on the error rate falls only slowly',
  ];
}

/** @param hasOwnTarget Whether the figures are those of a `targetBer` that the user gave. */
export function thresholdWarnings(rates: RateAssessment[], hasOwnTarget: boolean = false): string[] {
  const meaning = hasOwnTarget
    ? 'is where the targetBer is met'
    : "marks the waterfall, from which on decoding leaves only a small share of the channel's errors";
  return [...floorWarnings(rates, meaning), ...earlyWaterfallWarnings(rates)];
}

/** The fields for a step's result: the assessment of the last figure, and warnings about all. */
export async function assessFigures(
  figures: ThresholdFigure[],
  runner: Runner,
): Promise<Assessment & { warnings: string[] }> {
  const assess = runner.open(assessmentJob, null);
  const assessments = await Promise.all(figures.map((figure) => assess(figure)));
  const rates = assessments.map((assessment, index) => ({
    rate: rateLabel(designRate(figures[index].member)),
    ...assessment,
  }));
  return { ...assessments[assessments.length - 1], warnings: thresholdWarnings(rates) };
}
