/** The limit that `ulimit -v` and batch systems set on the memory that a process may reserve, used or not. */
import { readIfPresent } from './files.js';

/** In bytes. Only Linux enforces such a limit. */
export function addressSpaceLimit(): number | undefined {
  const limits = process.platform === 'linux' ? readIfPresent('/proc/self/limits')?.toString() : undefined;
  const bytes = /^Max address space +(\d+)/m.exec(limits ?? '')?.[1];
  return bytes === undefined ? undefined : Number(bytes);
}
