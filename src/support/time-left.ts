import { durationText } from './duration.js';

/** Tells how long the rest will take at the pace so far. It reads the clock, so it serves progress lines alone. */
export class Pace {
  private readonly started: number = performance.now();

  /** @param workAtStart What was done before, as by a run that was interrupted. */
  constructor(private readonly workAtStart: number = 0) {}

  timeLeft(workDone: number, workLeft: number): string {
    const seconds = (performance.now() - this.started) / 1000;
    return `about ${durationText((seconds * workLeft) / Math.max(1, workDone - this.workAtStart))} left`;
  }
}
