/**
 * Reads YAML into a tree whose values keep their places. An alias shares its anchor's tree, so a small file could
 * stand for a huge one. Each anchor therefore records the count and the height of its values, and every alias adds
 * them to totals that have limits.
 */
import {
  Composer,
  type CST,
  isAlias,
  isMap,
  isPair,
  isScalar,
  isSeq,
  Lexer,
  type Pair,
  type ParsedNode,
  Parser,
  type ScalarTag,
  type YAMLError,
} from 'yaml';
import { describeValue } from '../support/wording.js';
import type { Place, Problems, Source } from './diagnostics.js';
import { excessOf, type Extent, specLimits } from './limits.js';
import { itemsOf, placeOf, type Scalar, type Tree } from './tree.js';

type ParsedPair = Pair<ParsedNode | null, ParsedNode | null>;

const ORDERED_MAP_TAG = 'tag:yaml.org,2002:omap';
const SET_TAG = 'tag:yaml.org,2002:set';

/** The library's own floats have a point or an exponent, so it would refuse `!!float 1`. */
const wholeFloat: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  test: /^[-+]?\d+$/,
  resolve: Number,
};

function messageFor({ message }: YAMLError): string {
  const tag = /^Unresolved tag: (.*)/.exec(message)?.[1].replace('tag:yaml.org,2002:', '!!');
  if (tag === undefined) return message;
  return `cannot read this value as ${tag}; a spec needs no tags, and takes only YAML's own, such as !!str and !!omap`;
}

/** Ends the reading of a file whose problem has been noted. */
class Abandon extends Error {}

export function parseYaml(source: Source, problems: Problems): Tree | undefined {
  const at = (offset: number, end: number): Place => ({ source, offset, length: end - offset });
  try {
    const tokens = tokenize(source, problems);
    // The library's own check for repeated keys takes quadratic time.
    const [document, another] = new Composer({ uniqueKeys: false, customTags: [wholeFloat] }).compose(
      tokens,
      true,
      source.text.length,
    );
    // After a syntax error the parser's further complaints are mostly echoes of it.
    const [error] = [...document.errors, ...document.warnings];
    if (error) return problems.add(at(...error.pos), 'syntax', messageFor(error));
    if (another?.contents && !(isScalar(another.contents) && another.contents.value === null)) {
      return problems.add(
        at(another.range[0], another.range[0]),
        'syntax',
        'found a second document; a spec is one',
      );
    }
    return new TreeReader(source, problems).read(document.contents, 0, at(0, 0));
  } catch (error) {
    if (error instanceof Abandon) return undefined;
    throw error;
  }
}

/** Watches the depth as it goes, since composing a very deep document would overflow the stack. */
function tokenize(source: Source, problems: Problems): CST.Token[] {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(source.text)) {
    tokens.push(...parser.next(lexeme));
    if (parser.stack.length <= specLimits.nesting + 2) continue;
    problems.add(
      { source, offset: parser.offset, length: 1 },
      'limit',
      `nested more than ${specLimits.nesting} deep`,
    );
    throw new Abandon();
  }
  return [...tokens, ...parser.end()];
}

class TreeReader {
  private readonly anchors = new Map<string, Extent & { tree: Tree }>();
  private values = 0;
  private deepest = 0;

  constructor(
    private readonly source: Source,
    private readonly problems: Problems,
  ) {}

  read(node: ParsedNode | null, depth: number, fallback: Place): Tree {
    // The library makes up a node with no place for an empty item of !!omap.
    if (!node?.range) return { place: fallback, value: null };
    const place = { source: this.source, offset: node.range[0], length: node.range[1] - node.range[0] };
    if (isAlias(node)) return this.alias(node.source, depth, place);
    const valuesBefore = this.values;
    const deepestBefore = this.deepest;
    this.values++;
    this.deepest = depth;
    const tree = { place, value: this.valueOf(node, depth, place) };
    if (node.anchor)
      this.anchors.set(node.anchor, {
        tree,
        values: this.values - valuesBefore,
        height: this.deepest - depth,
      });
    this.deepest = Math.max(this.deepest, deepestBefore);
    return tree;
  }

  private alias(name: string, depth: number, place: Place): Tree {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      this.problems.add(place, 'syntax', `no finished value before this has the anchor &${name}`);
      throw new Abandon();
    }
    this.values += anchor.values;
    this.deepest = Math.max(this.deepest, depth + anchor.height);
    const excess = excessOf({ values: this.values, height: this.deepest });
    if (!excess) return anchor.tree;
    this.problems.add(place, 'limit', `written out, the aliases ${excess}`);
    throw new Abandon();
  }

  private valueOf(node: ParsedNode, depth: number, place: Place): Tree['value'] {
    if (isScalar(node)) return scalarOf(node);
    if (isMap(node) && node.tag === SET_TAG)
      return node.items.map(({ key }) => this.read(key, depth + 1, place));
    if (isMap(node)) return this.mapOf(node.items, depth, place);
    // The library turns the items of !!omap and !!pairs into bare pairs.
    const items = (isSeq(node) ? node.items : []) as (ParsedNode | ParsedPair)[];
    if (node.tag === ORDERED_MAP_TAG) return this.mapOf(items as ParsedPair[], depth, place);
    return items.map((item) =>
      isPair(item)
        ? { place, value: this.mapOf([item], depth + 1, place) }
        : this.read(item, depth + 1, place),
    );
  }

  private mapOf(pairs: ParsedPair[], depth: number, place: Place): Map<string, Tree> {
    const entries = new Map<string, Tree>();
    const merged: Map<string, Tree>[] = [];
    for (const pair of pairs) {
      const key = this.read(pair.key, depth + 1, place);
      const item = { ...this.read(pair.value, depth + 1, key.place), keyPlace: key.place };
      const name = String(key.value);
      if (typeof key.value === 'object' || name === '__proto__')
        this.problems.add(key.place, 'syntax', 'a key must be a plain name');
      else if (entries.has(name)) this.problems.add(key.place, 'syntax', `"${name}" is given twice`);
      else if (name === '<<') merged.push(this.mergedMap(item));
      else entries.set(name, item);
    }
    return new Map([...merged, entries].flatMap((map) => [...map]));
  }

  /** The value of `<<`: a map, or a list of maps of which the earlier win. */
  private mergedMap(tree: Tree): Map<string, Tree> {
    const merged = new Map<string, Tree>();
    for (const { value } of itemsOf(tree)) {
      if (value instanceof Map) {
        for (const [name, item] of value) if (!merged.has(name)) merged.set(name, item);
      } else {
        const message = `<<: found ${describeValue(value)}; expected a map, or a list of maps such as [*a, *b]`;
        this.problems.add(placeOf(tree), 'syntax', message);
      }
    }
    return merged;
  }
}

function scalarOf({ value, source }: { value: unknown; source?: string }): Scalar {
  // A cache key cannot tell -0 from 0, so no step may.
  if (typeof value === 'number') return value === 0 ? 0 : value;
  if (typeof value === 'boolean' || value === null) return value;
  // As text, a date would depend on the time zone. The symbol is `<<` in a document of YAML 1.1.
  if (value instanceof Date || typeof value === 'symbol') return String(source);
  const text = String(value);
  // Text pasted from a paper has a typographic minus.
  return /^\u2212\d*\.?\d+(e[-+]?\d+)?$/i.test(text) ? 0 - Number(text.slice(1)) : text;
}
