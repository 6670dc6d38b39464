import { EXIT } from './options.js';
import { isRelaunched } from './relaunch.js';

/** A relaunched command gets one Ctrl-C twice: from the terminal, and from the process that started it. */
const ECHO_MS = isRelaunched ? 500 : 0;

/** The first signal asks for an orderly stop. A second one ends the process at once. */
export function onInterrupt(stop: () => void): void {
  let stoppedAt: number | undefined;
  for (const signal of ['SIGINT', 'SIGTERM'] as const) {
    process.on(signal, () => {
      if (stoppedAt === undefined) {
        stop();
        stoppedAt = performance.now();
      } else if (performance.now() - stoppedAt >= ECHO_MS) {
        process.exit(EXIT.interrupted);
      }
    });
  }
}
