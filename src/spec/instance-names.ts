/**
 * The name of an instance is its folder, and its key in `--json`: the step's name, then its label in characters that
 * are safe on every system.
 *
 *   rate: 1/2                               rate=1_2
 *   punctured: [0, 1]                       punctured=0+1
 *   matrix: [[2, 1], [1, 2]]                matrix=2+1_1+2
 *   decoder: { rule: min-sum, offset: 1 }   decoder.rule=min-sum,decoder.offset=1
 */
import { sha256 } from '../engine/digest.js';
import { reservedNameProblem } from '../engine/files.js';
import type { StepNode } from '../engine/graph.js';
import { type Label, valueText } from '../support/label.js';
import { groupBy, isRecord } from '../support/lists.js';

const LONGEST_FOLDER = 120;

type Pair = Label[number];

function labelInFull(label: Label): string {
  return label.map(([name, value]) => `${name}=${valueText(value)}`).join(',');
}

/** Where making the text safe loses information, a digest restores it. */
function folderOf(exact: string): string {
  const safe = exact.replace(/(?<=\d)\/(?=\d)/g, '_');
  if (/^[\w+=,.-]*[\w+=,-]$/.test(safe) && !safe.startsWith('.') && safe.length <= LONGEST_FOLDER)
    return safe;
  const readable = safe.replace(/[^\w+=,.-]+/g, '_').replace(/^\.|\.\.+/g, '_');
  return `${readable.slice(0, LONGEST_FOLDER)}-${sha256(exact).slice(0, 8)}`;
}

/** Tells all labels apart, but has a digest wherever there is a list or a map. Version 0.1.0 had no other names. */
export function exactName(step: string, label: Label): string {
  return label.length > 0 ? `${step}/${folderOf(labelInFull(label))}` : step;
}

function isCollection(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** A map becomes one pair for each of its values, under the dotted names that `each` also takes. */
function flattened([name, value]: Pair): Pair[] {
  const entries = isRecord(value) ? Object.entries(value) : [];
  if (entries.length === 0) return [[name, value]];
  return entries.flatMap(([key, item]) => flattened([`${name}.${key}`, item]));
}

function shortText(value: unknown): string {
  if (!isCollection(value)) return valueText(value);
  if (Object.keys(value).length === 0) return 'empty';
  if (Array.isArray(value)) return value.map(shortText).join(value.some(isCollection) ? '_' : '+');
  return Object.entries(value).flatMap(flattened).map(pairText).join('+');
}

function pairText([name, value]: Pair): string {
  return `${name}=${shortText(value)}`;
}

/** By the name of each option that varies: the parts that all its values have, and so tell no instance apart. */
function commonParts(nodes: StepNode[]): Map<string, Set<string>> {
  const common = new Map<string, Set<string>>();
  for (const pair of new Set(nodes.flatMap(({ label }) => label))) {
    const parts = flattened(pair).map(pairText);
    const sofar = common.get(pair[0]);
    common.set(pair[0], new Set(sofar ? parts.filter((part) => sofar.has(part)) : parts));
  }
  return common;
}

function readableName({ step, label }: StepNode, common: Map<string, Set<string>>): string {
  const whole = label.flatMap(flattened).map(pairText).join(',');
  if (whole.length <= LONGEST_FOLDER) return `${step}/${folderOf(whole)}`;
  const telling = label.flatMap((pair) => {
    const parts = flattened(pair).map(pairText);
    const own = parts.filter((part) => !common.get(pair[0])?.has(part));
    return own.length > 0 ? own : parts.slice(0, 1);
  });
  return `${step}/${folderOf(telling.join(','))}`;
}

/**
 * Gives a readable name to each instance whose label has a list or a map. Such a name may fit two labels, as
 * `formats=qc` fits both `qc` and `[qc]`; those instances keep their exact names.
 */
export function nameReadably(nodes: StepNode[]): void {
  const renamable = nodes.filter(({ label }) => label.some(([, value]) => isCollection(value)));
  const common = commonParts(renamable);
  // In lower case, because some file systems ignore case.
  const taken = new Set(nodes.map(({ id }) => id.toLowerCase()));
  const proposals = renamable.map((node) => ({ node, name: readableName(node, common) }));
  for (const [folded, [{ node, name }, ...rivals]] of groupBy(proposals, ({ name }) => name.toLowerCase())) {
    if (rivals.length > 0 || taken.has(folded) || reservedNameProblem(name)) continue;
    node.formerId = node.id;
    node.id = name;
  }
}
