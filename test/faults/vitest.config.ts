import { defineConfig } from 'vitest/config';
import { userCacheEnv } from '../support/user-cache.js';

export default defineConfig({
  test: { include: ['test/faults/*.test.ts'], env: userCacheEnv, testTimeout: 120_000, maxWorkers: 2 },
});
