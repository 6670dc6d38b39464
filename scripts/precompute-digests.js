// Runs after tsc. See src/engine/syntax-digest.ts for the reason.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sha256 } from '../dist/engine/digest.js';
import { filesBelow } from '../dist/engine/files.js';
import { computeSyntaxDigest, PRECOMPUTED_PATH, readPrecomputed } from '../dist/engine/syntax-digest.js';

const dist = fileURLToPath(new URL('../dist', import.meta.url));
const modules = filesBelow(dist).filter((file) => file.endsWith('.js'));
const sources = modules.map((file) => readFileSync(join(dist, file)));
const earlier = readPrecomputed();
// The earlier digests hold if the module that computed them, which is among them, is still the same.
const known = sha256(readFileSync(join(dist, 'engine/syntax-digest.js'))) in earlier ? earlier : {};
const digests = sources.map((bytes) => {
  const name = sha256(bytes);
  return [name, known[name] ?? computeSyntaxDigest(bytes.toString())];
});
writeFileSync(PRECOMPUTED_PATH, JSON.stringify(Object.fromEntries(digests)));
