/** Folders that only this user can enter, and that go when the process ends. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { asWriteError, isSystemError } from '../files.js';

const folders = new Set<string>();

function removeAll(): void {
  for (const folder of folders) removeTemporaryFolder(folder);
}

export function makeTemporaryFolder(): string {
  try {
    const folder = mkdtempSync(join(resolve(tmpdir()), 'ldpc-forge-native-'));
    if (folders.size === 0) process.on('exit', removeAll);
    folders.add(folder);
    return folder;
  } catch (error) {
    throw asWriteError(error, tmpdir());
  }
}

export function removeTemporaryFolder(folder: string): void {
  folders.delete(folder);
  if (folders.size === 0) process.off('exit', removeAll);
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch (error) {
    // A compiler that is being killed may still write there, which is no reason to fail.
    if (!isSystemError(error)) throw error;
  }
}
