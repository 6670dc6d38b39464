/**
 * The fingerprint of a user's module. Its imports are resolved as Node does: from the real path of the importer,
 * and through the `imports` and `exports` of package.json. Node's own resolver would not serve, since it takes no
 * importer and remembers its answers, while a watch lives through edits. Every byte counts, comments
 * too: the files may be of any language, and the module may read them as data.
 */
import fs from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Resolver } from 'enhanced-resolve';
import { sha256 } from './digest.js';
import { readIfPresent } from './files.js';
import {
  type Fingerprint,
  fingerprintWith,
  type Imported,
  importsOf,
  isFileSpecifier,
  packageVersion,
  type ScannedModule,
} from './fingerprint.js';

type Loader = 'import' | 'require';

const SCRIPT = /\.[cm]?[jt]s$/;
/** May also match in a comment or a string, which at worst adds a file to the fingerprint. */
const REQUIRE_CALL = /\brequire\(\s*['"`]([^'"`\n]+)['"`]\s*\)/g;

function createResolver(loader: Loader): Resolver {
  // Loaded here, since most builds have no module of the user's.
  const { ResolverFactory } = createRequire(import.meta.url)(
    'enhanced-resolve',
  ) as typeof import('enhanced-resolve');
  return ResolverFactory.createResolver({
    fileSystem: fs as never,
    useSyncFileSystemCalls: true,
    conditionNames: ['node', 'node-addons', 'module-sync', loader],
    extensions: ['.js', '.json', '.node'],
    // The caller follows links, since it also has to watch them.
    symlinks: false,
  });
}

class Scanner {
  /** The links and package.json files that decide where imports lead. */
  readonly consulted = new Set<string>();
  private readonly resolvers: Partial<Record<Loader, Resolver>> = {};

  realPath(path: string): string {
    this.consulted.add(path);
    return fs.existsSync(path) ? fs.realpathSync(path) : path;
  }

  scan(file: string): ScannedModule {
    const bytes = fs.existsSync(file) ? readIfPresent(file) : undefined;
    if (!bytes) return { digest: 'missing', imports: [] };
    const source = SCRIPT.test(file) ? bytes.toString() : '';
    const required = [...source.matchAll(REQUIRE_CALL)]
      .map(([, name]) => name)
      .filter((name) => !isBuiltin(name));
    const imports = [
      ...importsOf(source).map((specifier) => this.resolve(specifier, file, 'import')),
      ...required.map((specifier) => this.resolve(specifier, file, 'require')),
    ];
    return { digest: sha256(bytes), imports };
  }

  private resolve(specifier: string, importer: string, loader: Loader): Imported {
    const found = this.locate(specifier, importer, loader);
    if (found === undefined) return { package: `missing ${specifier}` };
    const file = this.realPath(found);
    const [, ...installed] = file.split(`${sep}node_modules${sep}`);
    // A linked package or a workspace lies outside node_modules, and changes without a new version.
    if (installed.length === 0 || isFileSpecifier(specifier)) return { file };
    const inPackage = installed[installed.length - 1].replaceAll(sep, '/');
    return { package: `${packageVersion(inPackage, file)} ${inPackage}` };
  }

  private locate(specifier: string, importer: string, loader: Loader): string | undefined {
    try {
      if (loader === 'import' && isFileSpecifier(specifier))
        return fileURLToPath(new URL(specifier, pathToFileURL(importer)));
      this.consultPackageOf(importer);
      this.resolvers[loader] ??= createResolver(loader);
      const found = this.resolvers[loader].resolveSync({}, dirname(importer), specifier);
      // The resolver puts a zero byte before each "#" of a path.
      return found ? found.replaceAll('\0', '') : undefined;
    } catch {
      // If the module does come to this import, Node will say what is wrong with it.
      return undefined;
    }
  }

  private consultPackageOf(file: string): void {
    for (let folder = dirname(file); folder !== dirname(folder); folder = dirname(folder)) {
      const manifest = join(folder, 'package.json');
      if (!fs.existsSync(manifest)) continue;
      this.consulted.add(manifest);
      return;
    }
  }
}

/** Its `files` are all those whose change may change the digest. */
export function userFingerprint(path: string): Fingerprint {
  const scanner = new Scanner();
  const { digest, files } = fingerprintWith(scanner.realPath(path), (file) => scanner.scan(file));
  return { digest, files: [...new Set([...files, ...scanner.consulted])] };
}
