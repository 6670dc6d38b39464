import { constants, copyFileSync } from 'node:fs';
import { sha256 } from '../engine/digest.js';
import { digestIfPresent } from '../engine/file-chunks.js';
import { errorCode } from '../engine/files.js';
import { complain } from './terminal.js';

/** Copies a file to the first of NAME.bak, NAME.bak2 and so on that is free, or that holds the same already. */
function backUp(path: string, digest: string): string {
  for (let number = 1; ; number++) {
    const backup = `${path}.bak${number > 1 ? number : ''}`;
    try {
      copyFileSync(path, backup, constants.COPYFILE_EXCL);
      return backup;
    } catch (error) {
      if (errorCode(error) !== 'EEXIST') throw error;
      if (digestIfPresent(backup) === digest) return backup;
    }
  }
}

/** For a file that a command is about to replace. */
export function keepCopy(path: string): void {
  const digest = digestIfPresent(path);
  if (digest === undefined || digest === sha256('')) return;
  complain(
    `warning: ${path} held something else, which is kept as ${backUp(path, digest)}; --force overwrites without a copy`,
  );
}
