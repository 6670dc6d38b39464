import { bisect } from '../support/numbers.js';

/** The probability that a standard normal number exceeds x, to a relative error near 1e-13. */
export function normalTail(x: number): number {
  if (x < 0) return 1 - normalTail(-x);
  if (x > 40) return 0;
  const density = Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
  if (x < 2.5) {
    let [term, series] = [x, x];
    for (let odd = 3; term > 1e-17 * series; odd += 2) series += term *= (x * x) / odd;
    return 0.5 - density * series;
  }
  // Laplace's continued fraction.
  let denominator = x;
  for (let depth = 120; depth > 0; depth--) denominator = x + depth / denominator;
  return density / denominator;
}

export function inverseNormalTail(probability: number): number {
  return bisect(-40, 40, (x) => normalTail(x) < probability);
}

/** The probability that a standard normal number lies between the bounds, precise in both tails. */
export function normalMass(from: number, to: number): number {
  return to <= 0 ? normalTail(-to) - normalTail(-from) : normalTail(from) - normalTail(to);
}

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
