/**
 * The variables that source code or JSON sets to plain numbers. Nothing is evaluated, so a list counts only if no
 * call around it, no operator after it and no later statement changes it.
 */
import { FileError } from '../../support/errors.js';
import { range } from '../../support/lists.js';
import type { Account } from '../account.js';
import { lineEndsOf, numberOf, quoted } from '../text.js';
import {
  fieldsOf,
  isList,
  isMatrix,
  isScalar,
  type SparseEntry,
  sparseVariable,
  type Variable,
  type Variables,
} from './contents.js';
import { laterUses, mentionsIn, withoutNeutralCalls } from './later-uses.js';
import { type Literal, literalOf, withDeclaredSizes } from './literal.js';
import { outerLevel, type Statement, statementsOf } from './statements.js';

interface Assignment {
  name: string;
  /** What follows the name on the left: the sizes of a declaration, or a subscript. */
  suffix: string;
  /** Empty if the statement is a bare value. */
  operator: string;
  value: string;
  valueLine: number;
  lines: number[];
}

function assignmentOf({ text, line }: Statement): Assignment {
  const outer = outerLevel(text);
  const lines = range(line, line + lineEndsOf(text).length + 1);
  // C++ needs no operator between the sizes of an array and its braces.
  const found = /(?<![=<>~!])[-+*/%&|^:]?=(?!=)|<-/.exec(outer) ?? /:|(?<=\w(\[ *\])+)(?=\s*\{)/.exec(outer);
  if (!found) return { name: '', suffix: '', operator: '', value: text, valueLine: line, lines };
  // A type may follow the name, after a colon, and attributes may follow its sizes.
  const target = outer
    .slice(0, found.index)
    .replace(/(?<=\w\s*):(?!:)[^]*|(?<=\]) +(?:__attribute__|PROGMEM\b)[^]*/, '');
  const named = /(?:["']([^"']*)["']|([\w.]+))((?:\s*[[(]\s*[\])])*)\s*$/.exec(target);
  const suffixEnd = target.trimEnd().length;
  const valueStart = found.index + found[0].length;
  return {
    name: named?.[1] ?? named?.[2].replace(/^\./, '') ?? '',
    suffix: text.slice(suffixEnd - (named?.[3].length ?? 0), suffixEnd).replace(/\s/g, ''),
    operator: found[0],
    value: text.slice(valueStart),
    valueLine: line + lineEndsOf(text.slice(0, valueStart)).length,
    lines,
  };
}

/** Where the list in a value starts and ends. A bracket directly after a name is a subscript. */
function listSpan(value: string): [start: number, end: number] | undefined {
  const start = value.search(/(?<![\w)\]])\[(?!\]\s*[[{])|\{|(?<!\w)\((?=\s*\(\s*-?\d+\s*,)/);
  if (start < 0) return undefined;
  return [start, start + outerLevel(value.slice(start)).search(/[\])}]|$/) + 1];
}

const NEUTRAL_ENDING =
  /^(\s*,\s*(dtype\s*=\s*)?[\w.'"]+)?[\s),]*(\.astype\([\w.'"]+\)|\.tolist\(\)|as const)?[\s),]*$/;

function surroundingFault(
  { operator, suffix, lines }: Assignment,
  before: string,
  after: string,
): FileError | undefined {
  const isPlain = ['', '=', ':', ':=', '<-'].includes(operator);
  const isWhole = !suffix.startsWith('(') || /^\(:,:,\d+\)$/.test(suffix);
  const rest = withoutNeutralCalls(before);
  const isTitle = operator === '' && /^[\p{L}\d\s>.]*$/u.test(rest);
  if (!isPlain || !isWhole || (rest !== '' && !isTitle)) {
    const found = isPlain && isWhole ? rest : suffix + operator;
    return new FileError(`found ${quoted(found)} before the matrix; only plain entries are read`, lines[0]);
  }
  if (NEUTRAL_ENDING.test(after)) return undefined;
  return new FileError(
    `found ${quoted(after.trim())} after the matrix; only plain entries are read`,
    lines.at(-1),
  );
}

type Constants = Map<string, number>;

/** From `[4][8]`, `[ROWS][COLUMNS]` or `[0:3][0:7]`. A flat `[4 * 8]` has as its rows the smaller number. */
function declaredSizes(suffix: string, constants: Constants): (number | undefined)[] {
  const valueOf = (word: string): number => constants.get(word) ?? numberOf(word);
  const sizeOf = (text: string): number | undefined => {
    const ends = text.split(':').map(valueOf);
    const size = ends.length === 2 ? Math.abs(ends[0] - ends[1]) + 1 : ends[0];
    return Number.isInteger(size) && size > 0 ? size : undefined;
  };
  const sizes = [...suffix.matchAll(/\[([^\]]*)\]/g)].map(([, size]) => size);
  const factors = sizes.length === 1 ? sizes[0].split('*').map(valueOf) : [];
  if (factors.length === 2 && factors.every((factor) => factor > 0))
    return [Math.min(...factors), Math.max(...factors)];
  return sizes.map(sizeOf);
}

function listVariable(
  assignment: Assignment,
  [start, end]: [number, number],
  constants: Constants,
): Variable {
  const { name, suffix, value, valueLine, lines } = assignment;
  const written: Literal = literalOf(
    value.slice(start, end),
    valueLine + lineEndsOf(value.slice(0, start)).length,
  );
  const { rows, isFlat, fault } = withDeclaredSizes(written, declaredSizes(suffix, constants), lines[0]);
  return {
    name: suffix.startsWith('(') ? name + suffix : name,
    lines,
    rows,
    fault: surroundingFault(assignment, value.slice(0, start), value.slice(end)) ?? fault,
    isFlat,
  };
}

/** MATLAB's `sparse(i, j, 1, m, n)`, where i and j are lists that were set before. */
function sparseCall({ name, value, lines }: Assignment, earlier: Variable[]): Variable | undefined {
  const call = /^\s*sparse\((\w+), *(\w+), *(?:1|true), *(\d+), *(\d+)\)(?: *~= *0)?$/.exec(value);
  const lists = call?.slice(1, 3).flatMap((part) => earlier.findLast((each) => each.name === part) ?? []);
  if (!call || lists?.length !== 2) return undefined;
  const [rows, columns] = lists.map((list) => fieldsOf(list).map(numberOf));
  if (rows.length !== columns.length)
    throw new FileError(`found ${rows.length} rows for ${columns.length} columns`, lines[0]);
  const entries = rows.map((row, at): SparseEntry => [row - 1, columns[at] - 1, 1]);
  return { ...sparseVariable(name, lines, call.slice(3).map(Number), entries), parts: call.slice(1, 3) };
}

function variableOf(assignment: Assignment, earlier: Variable[], constants: Constants): Variable | undefined {
  const { name, operator, suffix, value, lines } = assignment;
  const number = value.trim().replace(/^"(.*)"$/, '$1');
  if (name && !suffix && ['=', ':', ':=', '<-'].includes(operator) && !Number.isNaN(numberOf(number))) {
    constants.set(name, numberOf(number));
    return { name, lines, rows: [{ number: lines[0], fields: [number] }] };
  }
  const span = listSpan(value);
  return span ? listVariable(assignment, span, constants) : sparseCall(assignment, earlier);
}

function languageOf(source: string): string {
  if (/^\s*\{\s*"/.test(source)) return 'JSON';
  if (/\blocalparam\b|'\{/.test(source)) return 'SystemVerilog';
  if (/\{\s*[-\d]/.test(source)) return 'C';
  return /[[(]\s*[[(]\s*[-\w"]/.test(source.replace(/\w\(/g, '')) ? 'nested lists' : 'MATLAB';
}

const OWN_COMMENT = /^[ %*/]+An LDPC parity-check matrix from ldpc-forge, format version (\d+)\./m;
const isBareData = ({ text }: Statement): boolean => /^[-\d][-\d\s,.&]*[\s,]-?\d+,?$/.test(text);

/** Undefined if the brackets in the text hold no matrix, and belong to a title or to single rows. */
export function sourceVariables(source: string, account: Account): Variables | undefined {
  const statements = statementsOf(source);
  const version = OWN_COMMENT.exec(source)?.[1];
  const constants: Constants = new Map();
  const variables: Variable[] = [];
  let hasNamedList = false;
  const mentions = mentionsIn(statements);
  statements.forEach((statement) => {
    const assignment = assignmentOf(statement);
    const variable = variableOf(assignment, variables, constants);
    if (!variable) return;
    hasNamedList ||= isList(variable) && (assignment.operator.endsWith('=') || /^["']/.test(statement.text));
    const sharing = mentions.get(variable.name.replace(/.*\./, '')) ?? [];
    const uses = laterUses(
      variable.name,
      sharing.slice(sharing.indexOf(statement) + 1),
      version !== undefined,
    );
    const warnings = isScalar(variable) ? [] : uses.warnings;
    variables.push({ ...variable, fault: variable.fault ?? uses.fault, warnings });
  });
  const bare = statements.find(isBareData);
  if (!variables.some(isMatrix) && (bare || (!hasNamedList && version === undefined))) return undefined;
  if (bare) account.warn(`line ${bare.line} has numbers outside the brackets, which are not read`);
  account.inContainer(languageOf(source));
  const lines = statements.flatMap(({ text, line }) => range(line, line + lineEndsOf(text).length + 1));
  return {
    kind: 'variables',
    variables,
    lines,
    exportVersion: version === undefined ? undefined : Number(version),
  };
}
