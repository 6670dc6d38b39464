/** The bare cells of a table, for options of a spec that hold a small matrix as text. */
import { Account } from '../account.js';
import { textContents } from '../containers/text-contents.js';
import { type DataLine, isTitle, withDecimalPoint } from '../text.js';
import { rectangle } from './table.js';
import { chosenMatrix } from './variables.js';

/** In any container that is read, but without titles and labels, other than the heading that Markdown needs. */
export function tableCells(text: string): DataLine[] {
  const contents = textContents(text, new Account());
  const rows =
    contents.kind === 'variables'
      ? chosenMatrix(contents.variables).rows
      : contents.rows.filter(({ number, fields }) => number !== contents.headingLine || !isTitle(fields));
  return rectangle(rows).map(({ number, fields }) => ({ number, fields: fields.map(withDecimalPoint) }));
}
