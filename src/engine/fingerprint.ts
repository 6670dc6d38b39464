/**
 * A digest of the code that a module can run: its text, the text of all it imports, and its packages' versions. The
 * imports are followed in the compiled files on disk, so nobody has to declare them or to raise a version by hand.
 */
import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { init, parse } from 'es-module-lexer';
import { digestOf, sha256 } from './digest.js';
import { readIfPresent } from './files.js';
import { syntaxDigest } from './syntax-digest.js';

await init();

export interface Fingerprint {
  digest: string;
  files: string[];
}

/** What an import leads to: a file to look into, or a package that its name and version stand for. */
export type Imported = { file: string } | { package: string };

export interface ScannedModule {
  digest: string;
  imports: Imported[];
}

/** The names that a module imports, other than Node's own. */
export function importsOf(source: string): string[] {
  try {
    return parse(source)[0]
      .flatMap((found) =>
        'specifier' in found && typeof found.specifier === 'string' ? [found.specifier] : [],
      )
      .filter((specifier) => !isBuiltin(specifier));
  } catch {
    // Running the module will report its syntax error, with the line.
    return [];
  }
}

export function isFileSpecifier(specifier: string): boolean {
  return /^(\.|\/|file:)/.test(specifier);
}

/** `name@version` of the package that a specifier such as `name/part` finds from the importer. */
export function packageVersion(specifier: string, importer: string): string {
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/');
  for (let folder = dirname(importer); ; folder = dirname(folder)) {
    const manifest = join(folder, 'node_modules', name, 'package.json');
    if (existsSync(manifest))
      return `${name}@${(JSON.parse(readFileSync(manifest, 'utf8')) as { version?: string }).version}`;
    if (folder === dirname(folder)) return name;
  }
}

/**
 * Follows the imports from the entry. Paths stay out of the digest, so it is the same wherever the code lies: a file
 * is named by its place in the order of discovery.
 */
export function fingerprintWith(entry: string, scan: (file: string) => ScannedModule): Fingerprint {
  const places = new Map([[entry, 0]]);
  const parts: (string | number | undefined)[] = [];
  for (const file of places.keys()) {
    const { digest, imports } = scan(file);
    parts.push(digest);
    for (const imported of imports) {
      if ('file' in imported && !places.has(imported.file)) places.set(imported.file, places.size);
      parts.push('file' in imported ? places.get(imported.file) : imported.package);
    }
  }
  return { digest: digestOf(parts), files: [...places.keys()] };
}

/** Our modules import only by relative path and by package name, which is quick to resolve. */
function scanBuiltIn(file: string, digestOfText: (bytes: Buffer) => string): ScannedModule {
  const bytes = readIfPresent(file);
  if (!bytes) return { digest: 'missing', imports: [] };
  const imports = (file.endsWith('.js') ? importsOf(bytes.toString()) : []).map((specifier) =>
    isFileSpecifier(specifier)
      ? { file: fileURLToPath(new URL(specifier, pathToFileURL(file))) }
      : { package: packageVersion(specifier, file) },
  );
  return { digest: digestOfText(bytes), imports };
}

/** A fingerprinter reads each file once. */
function fingerprinter(digestOfText: (bytes: Buffer) => string): (moduleUrl: string) => string {
  const scanOnce = memoized((file) => scanBuiltIn(file, digestOfText));
  return memoized((moduleUrl) => fingerprintWith(fileURLToPath(moduleUrl), scanOnce).digest);
}

function memoized<Value>(compute: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key) as Value;
  };
}

/** Of these modules of ours together, byte for byte as they are now. */
export function fingerprintOnDisk(moduleUrls: string[]): string {
  return digestOf(moduleUrls.map(fingerprinter(sha256)));
}

/** For keys: without comments, and of the code that was loaded, since our own modules are loaded only once. */
export const builtInFingerprint: (moduleUrl: string) => string = fingerprinter(syntaxDigest);
