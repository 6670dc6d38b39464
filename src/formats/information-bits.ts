/** Which columns carry the message, and how files and warnings say so. */
import { informationSpans } from '../coding/algebra/encoder.js';
import { type Code, columnCount } from '../coding/structure/code.js';
import { type Span, spanLength } from '../coding/structure/spans.js';
import { FileError, InputError } from '../support/errors.js';
import { chunks, range } from '../support/lists.js';

/** Undefined if the matrix is beyond the limits of elimination, which is no reason to leave it unwritten. */
export function informationBitsOf(code: Code): Span[] | undefined {
  try {
    return code.information ?? informationSpans(code);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function areFirstColumns(information: readonly Span[]): boolean {
  return information.every(([start], index) => index === 0 && start === 0);
}

/** The code without its information bits, if they are only those that the conventions would give. */
export function withChosenInformationOnly(code: Code): Code {
  const { information, ...plain } = code;
  if (!information) return code;
  return information.join() === informationBitsOf(plain)?.join() ? plain : code;
}

const MOST_SHOWN = 6;

/** Such as "0, 2 to 5, 9", with only the start of a long list. */
export function spansText(spans: readonly Span[]): string {
  const shown = spans
    .slice(0, MOST_SHOWN)
    .flatMap(([start, end]) =>
      end - start > 2 ? [`${start} to ${end - 1}`] : range(start, end).map(String),
    );
  return [...shown, ...(spans.length > MOST_SHOWN ? ['...'] : [])].join(', ');
}

const COMMENT_START = 'Information bits, as [start, end) from 0:';

/** For formats that have only comments to say it in. The lines are short, since some readers limit them. */
export function informationComments(information: readonly Span[]): string[] {
  return chunks(information, 8).map(
    (spans) => `${COMMENT_START} ${spans.map(([start, end]) => `[${start}, ${end})`).join(' ')}`,
  );
}

/** The code with the information bits that such comments in its file state. */
export function withCommentedInformation(code: Code, text: string): Code {
  const lists = text.split(COMMENT_START).slice(1);
  if (lists.length === 0) return code;
  const spans = lists.flatMap((list) => {
    const [line] = list.split(/[\r\n]/, 1);
    return [...line.matchAll(/\[(\d+), (\d+)\)/g)].map(([, start, end]): Span => [+start, +end]);
  });
  const isSorted = spans.every(([start, end], index) => start < end && start > (spans[index - 1]?.[1] ?? -1));
  if (spanLength(spans) > 0 && isSorted && spans[spans.length - 1][1] <= columnCount(code))
    return withChosenInformationOnly({ ...code, information: spans });
  throw new FileError(
    `the comment on information bits must list rising spans within 0 to ${columnCount(code)}`,
  );
}
