import { styleText } from 'node:util';
import { largest } from '../support/lists.js';

export function paint(
  colour: 'red' | 'green' | 'yellow' | 'dim',
  text: string,
  stream: NodeJS.WriteStream,
): string {
  return stream.isTTY && stream.hasColors() ? styleText(colour, text, { validateStream: false }) : text;
}

export function say(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function complain(text: string): void {
  process.stderr.write(`${text}\n`);
}

export function warn(text: string): void {
  complain(`${paint('yellow', 'warning:', process.stderr)} ${text}`);
}

/** One long name should not push every other row to the right. */
const WIDEST_COLUMN = 48;

export function aligned(rows: string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, column) =>
    Math.min(WIDEST_COLUMN, largest(rows.map((row) => row[column].length))),
  );
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}
