import { defineConfig } from 'vitest/config';
import { userCacheEnv } from '../support/user-cache.js';

export default defineConfig({
  test: { include: ['test/tools/*.test.ts'], env: userCacheEnv, testTimeout: 120_000 },
});
