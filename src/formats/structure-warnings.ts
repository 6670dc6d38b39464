/** Parts of a matrix that no design has on purpose, and that often come from a slip in its file. */
import type { Code } from '../coding/structure/code.js';
import { blockSpans, type Span, spanLength } from '../coding/structure/spans.js';
import { range } from '../support/lists.js';
import { plural } from '../support/numbers.js';
import { spansText } from './information-bits.js';
import { applicable } from './writing.js';

function counted(spans: Span[], noun: string): string {
  const count = spanLength(spans);
  return `${plural(count, noun)} ${count === 1 ? 'is' : 'are'}`;
}

export function structureWarnings(
  { blockRows, blockColumns, circulantSize }: Code,
  unit: string = 'bit',
): string[] {
  const isChecked = new Uint8Array(blockColumns);
  for (const row of blockRows) for (const [column] of row) isChecked[column] = 1;
  const unchecked = blockSpans(
    range(0, blockColumns).filter((column) => !isChecked[column]),
    circulantSize,
  );
  const empty = blockSpans(
    range(0, blockRows.length).filter((row) => blockRows[row].length === 0),
    circulantSize,
  );
  return applicable([
    unchecked.length > 0 &&
      `${counted(unchecked, unit)} in no check, and so unprotected: ${spansText(unchecked)}, counted from 0`,
    empty.length > 0 && `${counted(empty, 'row')} empty: ${spansText(empty)}, counted from 0`,
  ]);
}
