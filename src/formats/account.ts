/**
 * How a file was read. A reader takes each line as data or as a comment, or else it names the line here, so that
 * nothing is passed over in silence.
 */

export interface SkippedLines {
  /** Lines count from 1. */
  first: number;
  last: number;
  /** What they were taken for. */
  reason: string;
}

export interface Reading {
  /** The file's container and its meaning, and each choice that the reader made. */
  readAs: string;
  skippedLines: SkippedLines[];
}

export class Account {
  readonly warnings: string[] = [];
  private readonly containers: string[] = [];
  private readonly meanings: string[] = [];
  private readonly choices: string[] = [];
  private readonly skipped = new Map<number, string>();

  /** From the outside in, such as gzip and then CSV. */
  inContainer(name: string): void {
    this.containers.push(name);
  }

  means(meaning: string): void {
    this.meanings.push(meaning);
  }

  /** A choice that a reader of the result may want to check, such as where indices start. */
  note(choice: string): void {
    this.choices.push(choice);
  }

  skip(line: number, reason: string): void {
    this.skipped.set(line, reason);
  }

  warn(message: string): void {
    this.warnings.push(message);
  }

  /** Forgets a reading of the text that failed. */
  startOver(): void {
    for (const list of [this.warnings, this.meanings, this.choices]) list.length = 0;
    this.skipped.clear();
  }

  reading(): Reading {
    const skippedLines: SkippedLines[] = [];
    for (const [line, reason] of [...this.skipped].sort((left, right) => left[0] - right[0])) {
      const run = skippedLines.at(-1);
      if (run?.reason === reason && run.last === line - 1) run.last = line;
      else skippedLines.push({ first: line, last: line, reason });
    }
    const what = [...this.meanings, ...this.containers.toReversed()].join(' in ');
    return { readAs: [what, ...this.choices].join(', '), skippedLines };
  }
}

const MOST_RUNS_SHOWN = 4;

/** One line for the terminal and the report. */
export function readingText({ readAs, skippedLines }: Reading): string {
  const runs = skippedLines
    .slice(0, MOST_RUNS_SHOWN)
    .map(
      ({ first, last, reason }) =>
        `${first === last ? `line ${first}` : `lines ${first} to ${last}`} (${reason})`,
    );
  if (skippedLines.length > MOST_RUNS_SHOWN) runs.push('and more');
  return `read as ${readAs}${runs.length > 0 ? `; skipped ${runs.join(', ')}` : ''}`;
}
