/** Apart from `statistics.ts`, which the channels import, so that a change to intervals discards no frames. */
import { bisect } from '../support/numbers.js';

/**
 * P(X <= errors) for a binomial X. The terms are summed outwards from the mode and divided by their total,
 * which needs no gamma function and so stays exact for 1e12 trials.
 */
function binomialAtMost(errors: number, trials: number, probability: number): number {
  const odds = probability / (1 - probability);
  const mode = Math.min(trials, Math.floor((trials + 1) * probability));
  let [total, atMost] = [1, mode <= errors ? 1 : 0];
  for (const direction of [-1, 1]) {
    for (let count = mode, term = 1; term > 1e-18 && count + direction >= 0 && count + direction <= trials;) {
      term *= direction > 0 ? (odds * (trials - count)) / (count + 1) : count / (odds * (trials - count + 1));
      count += direction;
      total += term;
      if (count <= errors) atMost += term;
    }
  }
  return atMost / total;
}

/** The two-sided 95% interval of Clopper and Pearson for a probability seen `errors` times in `trials`. */
export function confidenceInterval(errors: number, trials: number): [low: number, high: number] {
  if (trials === 0) return [0, 1];
  const reach = 5 * Math.sqrt(errors) + 10;
  const solve = (count: number, level: number): number =>
    bisect(
      Math.max(0, (errors - reach) / trials),
      Math.min(1, (errors + reach) / trials),
      (probability) => binomialAtMost(count, trials, probability) < level,
      44,
    );
  return [errors === 0 ? 0 : solve(errors - 1, 0.975), errors === trials ? 1 : solve(errors, 0.025)];
}
