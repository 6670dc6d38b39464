// Makes `npm install --global git+URL` work. npm clones the repository and runs `npm install` in the clone. That
// inherits --global, and so puts a link to the clone where the package is about to be unpacked. The clone is then
// deleted, with all that was unpacked through the link. So the link is turned back into an empty folder.
//
// The dependencies must not be unpacked into that folder meanwhile. npm unpacks a package before its dependencies
// only if it bundles one of them, which is why package.json bundles the smallest.
import { lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const clone = realpathSync('.');
const {
  npm_config_global_prefix: prefix,
  npm_package_name: name,
  _PACOTE_NO_PREPARE_: isInnerInstall,
} = process.env;

// The inner install still needs its link. npm runs this script once more when it packs the clone.
if (prefix && basename(clone).startsWith('git-clone') && !isInnerInstall) {
  const installed = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  const isLink = lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink();
  if (isLink && realpathSync(installed) === clone) {
    unlinkSync(installed);
    mkdirSync(installed);
  }
}
