import { defineConfig } from 'vitest/config';
import { onCompiledSource } from '../support/compiled.js';
import { userCacheEnv } from '../support/user-cache.js';

// One file at a time: each drives builds that use every core.
export default defineConfig({
  test: {
    ...onCompiledSource,
    include: ['test/references/*.test.ts'],
    env: userCacheEnv,
    testTimeout: 900_000,
    fileParallelism: false,
  },
});
