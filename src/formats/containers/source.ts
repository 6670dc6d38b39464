/**
 * The variables that source code or JSON sets to plain numbers. Nothing is evaluated, so a list counts only if no
 * call around it, no operator after it and no later statement changes it.
 */
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { lineEndsOf, numberOf } from '../text.js';
import {
  type Assignment,
  assignmentOf,
  isPlainAssignment,
  listSpan,
  surroundingFault,
} from './assignment.js';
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
import { laterUses, mentionsIn } from './later-uses.js';
import { literalOf, withDeclaredSizes } from './literal.js';
import { linesOf, type Statement, statementsOf } from './statements.js';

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
  const written = literalOf(value.slice(start, end), valueLine + lineEndsOf(value.slice(0, start)).length);
  const { rows, isFlat, fault } = withDeclaredSizes(written, declaredSizes(suffix, constants), lines[0]);
  return {
    name: suffix.startsWith('(') ? name + suffix : name,
    lines,
    rows,
    fault: surroundingFault(assignment, [start, end]) ?? fault,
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
  const { name, suffix, value, lines } = assignment;
  const number = value.trim().replace(/^"(.*)"$/, '$1');
  if (name && !suffix && isPlainAssignment(assignment) && !Number.isNaN(numberOf(number))) {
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

/** @param sharing The statements that have the variable's name in them, its own too. */
function withLaterUses(
  variable: Variable,
  own: Statement,
  sharing: Statement[],
  isOwnExport: boolean,
): Variable {
  const { fault, warnings } = laterUses(variable.name, sharing.slice(sharing.indexOf(own) + 1), isOwnExport);
  return { ...variable, fault: variable.fault ?? fault, warnings: isScalar(variable) ? [] : warnings };
}

/** Undefined if the brackets in the text hold no matrix, and belong to a title or to single rows. */
export function sourceVariables(source: string, account: Account): Variables | undefined {
  const statements = statementsOf(source);
  const mentions = mentionsIn(statements);
  const version = OWN_COMMENT.exec(source)?.[1];
  const constants: Constants = new Map();
  const variables: Variable[] = [];
  let hasNamedList = version !== undefined;
  for (const statement of statements) {
    const assignment = assignmentOf(statement);
    const variable = variableOf(assignment, variables, constants);
    if (!variable) continue;
    // A bare name before a colon may be the label of a row.
    const isNamed = assignment.operator.endsWith('=') || /^["']/.test(statement.text);
    hasNamedList ||= isNamed && isList(variable);
    const sharing = mentions.get(variable.name.replace(/.*\./, '')) ?? [];
    variables.push(withLaterUses(variable, statement, sharing, version !== undefined));
  }
  const bare = statements.find(isBareData);
  if (!variables.some(isMatrix) && (bare || !hasNamedList)) return undefined;
  if (bare) account.warn(`line ${bare.line} has numbers outside the brackets, which are not read`);
  account.inContainer(languageOf(source));
  const exportVersion = version === undefined ? undefined : Number(version);
  return { kind: 'variables', variables, lines: statements.flatMap(linesOf), exportVersion };
}
