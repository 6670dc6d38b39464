// Preloaded into the command. Below results/, names are matched whatever their case, and a new name keeps the case
// that it was given, as on macOS and Windows.
const fs = process.getBuiltinModule('fs');
const { existsSync, readdirSync } = fs;

function asStored(path) {
  if (typeof path !== 'string' || !path.startsWith('results/')) return path;
  return path.split('/').reduce((folder, name) => {
    const names = existsSync(folder) ? readdirSync(folder) : [];
    return `${folder}/${names.find((stored) => stored.toLowerCase() === name.toLowerCase()) ?? name}`;
  });
}

const takingPaths = ['access', 'appendFile', 'exists', 'lstat', 'mkdir', 'open', 'readdir', 'readFile'];
for (const name of [...takingPaths, 'realpath', 'rm', 'rmdir', 'stat', 'writeFile']) {
  const call = fs[`${name}Sync`];
  fs[`${name}Sync`] = Object.assign((path, ...rest) => call(asStored(path), ...rest), call);
}
const { renameSync } = fs;
fs.renameSync = (from, to) => renameSync(asStored(from), asStored(to));
process.getBuiltinModule('module').syncBuiltinESMExports();
