/** The two sides of a statement, and whether its list of numbers arrives unchanged. */
import { FileError } from '../../support/errors.js';
import { lineEndsOf, quoted } from '../text.js';
import { withoutNeutralCalls } from './later-uses.js';
import { linesOf, outerLevel, type Statement } from './statements.js';

export interface Assignment {
  name: string;
  /** What follows the name on the left: the sizes of a declaration, or a subscript. */
  suffix: string;
  /** Empty if the statement is a bare value. */
  operator: string;
  value: string;
  valueLine: number;
  lines: number[];
}

// These patterns see only the outer level of a statement, where brackets are blank.
/** Also += and its like, and the arrow of R, but no comparison. */
const EQUALS = /(?<![=<>~!])[-+*/%&|^:]?=(?!=)|<-/;
/** The colon of a member, or the place between the sizes and the braces of a C++ array. */
const COLON_OR_BRACE = /:|(?<=\w(\[ *\])+)(?=\s*\{)/;
/** A type after a colon, or attributes after the sizes. */
const ANNOTATION = /(?<=\w\s*):(?!:)[^]*|(?<=\]) +(?:__attribute__|PROGMEM\b)[^]*/;
const TARGET = /(?:["'](?<key>[^"']*)["']|\.?(?<word>\w[\w.]*))(?<brackets>(?:\s*[[(]\s*[\])])*)$/;

export function assignmentOf(statement: Statement): Assignment {
  const { text, line } = statement;
  const outer = outerLevel(text);
  const lines = linesOf(statement);
  const found = EQUALS.exec(outer) ?? COLON_OR_BRACE.exec(outer);
  if (!found) return { name: '', suffix: '', operator: '', value: text, valueLine: line, lines };
  const target = outer.slice(0, found.index).replace(ANNOTATION, '').trimEnd();
  const {
    key,
    word = '',
    brackets = '',
  }: Record<string, string | undefined> = TARGET.exec(target)?.groups ?? {};
  const valueStart = found.index + found[0].length;
  return {
    name: key ?? word,
    suffix: text.slice(target.length - brackets.length, target.length).replace(/\s/g, ''),
    operator: found[0],
    value: text.slice(valueStart),
    valueLine: line + lineEndsOf(text.slice(0, valueStart)).length,
    lines,
  };
}

export function isPlainAssignment({ operator }: Assignment): boolean {
  return ['', '=', ':', ':=', '<-'].includes(operator);
}

/** A square bracket that is no subscript and no part of a type, a brace, or a tuple of tuples. */
const LIST_START = /(?<![\w)\]])\[(?!\]\s*[[{])|\{|(?<!\w)\((?=\s*\(\s*-?\d+\s*,)/;

export function listSpan(value: string): [start: number, end: number] | undefined {
  const start = value.search(LIST_START);
  if (start < 0) return undefined;
  return [start, start + outerLevel(value.slice(start)).search(/[\])}]|$/) + 1];
}

/** Arguments that give the type or the storage, the ends of calls, and methods that only convert. */
const NEUTRAL_ENDING =
  /^(\s*,\s*((dtype|order|copy|device)\s*=\s*)?[\w.'"]+)*[\s),]*((\.astype\([\w.'"]+\)|\.tolist\(\)|as const)[\s),]*)?$/;

/** A type without negative numbers, or one of truth values, changes the entries that it cannot hold. */
function isAlteredByType(surroundings: string, list: string): boolean {
  if (/logical|bool/i.test(surroundings)) return /-\d|(?<![\d.])([2-9]|1\d)/.test(list);
  return /uint/i.test(surroundings) && /-\d/.test(list);
}

export function surroundingFault(
  assignment: Assignment,
  [start, end]: [number, number],
): FileError | undefined {
  const { operator, suffix, value, lines } = assignment;
  const [before, after] = [value.slice(0, start), value.slice(end)];
  const fault = (found: string, side: string, line: number | undefined): FileError =>
    new FileError(`found ${quoted(found.trim())} ${side} the matrix; only plain entries are read`, line);
  // A page of a three-dimensional array is a whole matrix.
  const isPart = suffix.startsWith('(') && !/^\(:,:,\d+\)$/.test(suffix);
  if (isPart || !isPlainAssignment(assignment)) return fault(suffix + operator, 'before', lines[0]);
  const rest = withoutNeutralCalls(before);
  const isTitle = operator === '' && /^[\p{L}\d\s>.]*$/u.test(rest);
  if (rest !== '' && !isTitle) return fault(rest, 'before', lines[0]);
  if (!NEUTRAL_ENDING.test(after)) return fault(after, 'after', lines.at(-1));
  if (!isAlteredByType(before + after, value.slice(start, end))) return undefined;
  return new FileError(
    'the type of this matrix cannot hold its entries; only plain entries are read',
    lines[0],
  );
}
