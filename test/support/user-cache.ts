import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Keeps the kernels that tests compile out of the user's own cache. Runs share them, to save compiling. */
export const userCacheEnv = {
  XDG_CACHE_HOME: join(tmpdir(), `ldpc-forge-test-cache-${process.getuid?.() ?? 0}`),
};
