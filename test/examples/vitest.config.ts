import { defineConfig } from 'vitest/config';
import { onCompiledSource } from '../support/compiled.js';
import { userCacheEnv } from '../support/user-cache.js';

export default defineConfig({
  test: {
    ...onCompiledSource,
    include: ['test/examples/*.test.ts'],
    env: userCacheEnv,
    testTimeout: 120_000,
    maxWorkers: 2,
  },
});
