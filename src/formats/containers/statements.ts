/**
 * Cuts C, SystemVerilog, MATLAB, Python or JSON into statements. What people paste is a fragment, often with a title
 * or a console's prompt, which the parser of a whole language would refuse. Only what these languages share is
 * needed: comments, strings and brackets. A member of a JSON object or a Python dictionary counts as a statement.
 */
import { FileError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import { BLOCK_COMMENT, LINE_COMMENT, lineEndsOf } from '../text.js';

export interface Statement {
  /** Without comments, and with its line ends. */
  text: string;
  line: number;
}

const DEFINITION = /^[ \t]*[#`]define[ \t]+(?<name>\w+)[ \t]+\(?(?<value>\d+)[uUlL]*\)?[ \t]*(?=$|\/[/*])/mu;
const CONDITIONAL = /(?<conditional>^#(?:if|ifdef|ifndef|elif|else)\b)/mu;
/** Python's remainder and quotient look like the comments of MATLAB and C. */
const OPERATION = /(?<operation>(?<=[\])] ?)(?:% ?(?:\d+|[Zz]c?)|(?<=\) ?)\/\/ ?\d+)[ \t]*$)/mu;
const DOCSTRING = /"""[^]*?"""|'''[^]*?'''/u;
/** After a name or a bracket, an apostrophe transposes. */
const STRING = /(?<string>"(?:[^"\\\n]|\\.)*"|(?<![\w)\]}.'])'(?!\{)[^'\n]*')/u;
const patterns = [DEFINITION, CONDITIONAL, OPERATION, BLOCK_COMMENT, DOCSTRING, STRING, LINE_COMMENT];
const SPECIAL = new RegExp(patterns.map(({ source }) => source).join('|'), 'gmu');

/** Comments go, `#define` becomes an assignment, and a string loses what would pass for brackets or separators. */
function plainSource(text: string): string {
  return text.replace(SPECIAL, (whole: string, ...rest: unknown[]) => {
    const { name, value, conditional, operation, string } = rest.at(-1) as Record<string, string | undefined>;
    if (name) return `${name} = ${value};`;
    if (string)
      return string
        .replace(/[[\]{}]/g, (bracket) => ('[{'.includes(bracket) ? '‹' : '›'))
        .replace(/[();,=:]/g, '_');
    return conditional ?? operation ?? lineEndsOf(whole);
  });
}

function follows(pattern: RegExp, text: string, at: number): boolean {
  return pattern.test(text.slice(at + 1, at + 200));
}

function precedes(pattern: RegExp, text: string, at: number): boolean {
  return pattern.test(text.slice(Math.max(0, at - 80), at));
}

type Brace = 'map' | 'block' | 'list';

function kindOfBrace(text: string, at: number): Brace {
  if (follows(/^\s*("[^"]*"|'[^']*'|[A-Za-z_]\w*)\s*:|^\s*\.[a-z_]\w*\s*=/i, text, at)) return 'map';
  return precedes(/=\s*'?$/, text, at) || follows(/^[\s{']*[-+\d]/, text, at) ? 'list' : 'block';
}

/** Whether the statement goes on after this line end. */
function isContinued(text: string, at: number): boolean {
  return (
    precedes(/((?<!=)=|<-|["']\s*:|\\|\.\.\.)\s*$/, text, at) ||
    (follows(/^\s*(=|\{[\s{]*[-+\d])/, text, at) && precedes(/\]\s*$/, text, at)) ||
    (precedes(/[\])}][ \t]*$/, text, at) && follows(/^[ \t]*([-+*] +\w|\.[a-z])/i, text, at))
  );
}

class StatementSplitter {
  readonly statements: Statement[] = [];
  private readonly open: { bracket: string; line: number }[] = [];
  private readonly braces: Brace[] = [];
  private line = 1;
  private start = { index: 0, line: 1 };

  constructor(private readonly text: string) {
    for (const { 0: character, index } of text.matchAll(/[[\]{}();,\n]/g)) this.take(character, index);
    const unclosed = this.open.find(({ bracket }) => bracket !== '(');
    if (unclosed) throw new FileError('this bracket is never closed', unclosed.line);
    this.end(text.length);
  }

  private take(character: string, at: number): void {
    const isOutside = this.open.length === 0;
    if (character === '\n') {
      this.takeLineEnd(at);
    } else if (isOutside && character === '{' && kindOfBrace(this.text, at) !== 'list') {
      this.braces.push(kindOfBrace(this.text, at));
      this.end(at);
    } else if (isOutside && character === '}') {
      this.braces.pop();
      this.end(at);
    } else if ('[{('.includes(character)) {
      this.open.push({ bracket: character, line: this.line });
    } else if (']})'.includes(character)) {
      this.open.pop();
    } else if (isOutside && (character === ';' || this.isSeparatingComma(at))) {
      this.end(at);
    }
  }

  private isSeparatingComma(at: number): boolean {
    if (this.braces.at(-1) === 'map') return true;
    return this.text.slice(this.start.index, at).includes('=') && follows(/^\s*\w+\s*=/, this.text, at);
  }

  private takeLineEnd(at: number): void {
    this.line++;
    // A title may leave a parenthesis open.
    const isInParentheses = this.open.length > 0 && this.open.every(({ bracket }) => bracket === '(');
    if (isInParentheses && precedes(/[\w:][ \t]*$/, this.text, at) && !follows(/^\s*\)/, this.text, at))
      this.open.length = 0;
    if (this.open.length === 0 && !isContinued(this.text, at)) this.end(at);
  }

  private end(at: number): void {
    const text = this.text.slice(this.start.index, at);
    const margin = text.slice(0, text.search(/\S|$/));
    if (margin !== text)
      this.statements.push({ text: text.trim(), line: this.start.line + lineEndsOf(margin).length });
    this.start = { index: at + 1, line: this.line };
  }
}

export function linesOf({ text, line }: Statement): number[] {
  return range(line, line + lineEndsOf(text).length + 1);
}

export function statementsOf(source: string): Statement[] {
  return new StatementSplitter(plainSource(source)).statements;
}

/** The text with blanks for what its brackets hold, so that a pattern sees only the outermost level. */
export function outerLevel(text: string): string {
  let depth = 0;
  return text.replace(/[[\]{}()]|[^[\]{}()]+/g, (piece) => {
    const isClosing = ']})'.includes(piece);
    if (isClosing) depth = Math.max(0, depth - 1);
    const shown = depth === 0 ? piece : ' '.repeat(piece.length);
    if ('[{('.includes(piece)) depth++;
    return shown;
  });
}
