/**
 * A digest of what a compiled module says, without its comments and layout. Only a parser can tell a comment from the
 * inside of a string, a template or a regular expression, so acorn reads the module and its tokens are hashed. A line
 * break counts only where it ends a statement, and there the parser reports the semicolon that it stands for.
 *
 * Parsing all modules would take longer than a build that has nothing to do. So `npm run build` lists their digests
 * ahead, by the digest of their bytes, and only a module that has been edited since is parsed.
 */
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { sha256 } from './digest.js';
import { readIfPresent } from './files.js';

export const PRECOMPUTED_PATH = fileURLToPath(new URL('syntax-digests.json', import.meta.url));

export function computeSyntaxDigest(source: string): string {
  const { parse } = createRequire(import.meta.url)('acorn') as typeof import('acorn');
  const tokens: string[] = [];
  const insertedSemicolons: number[] = [];
  try {
    parse(source, {
      ecmaVersion: 'latest',
      sourceType: 'module',
      onToken: ({ start, end }) => tokens.push(source.slice(start, end)),
      onInsertedSemicolon: () => insertedSemicolons.push(tokens.length),
    });
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // Of a module that cannot be parsed, every byte counts.
    return sha256(source);
  }
  return sha256(JSON.stringify([tokens, insertedSemicolons]));
}

export function readPrecomputed(): Record<string, string> {
  try {
    return JSON.parse(readIfPresent(PRECOMPUTED_PATH)?.toString() ?? '{}') as Record<string, string>;
  } catch {
    // A list that is being written, or is damaged, only costs time.
    return {};
  }
}

let precomputed: Record<string, string> | undefined;

export function syntaxDigest(bytes: Buffer): string {
  precomputed ??= readPrecomputed();
  return precomputed[sha256(bytes)] ?? computeSyntaxDigest(bytes.toString());
}
