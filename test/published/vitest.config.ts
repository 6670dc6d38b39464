import { defineConfig } from 'vitest/config';
import { onCompiledSource } from '../support/compiled.js';
import { userCacheEnv } from '../support/user-cache.js';

export default defineConfig({
  test: {
    ...onCompiledSource,
    // The last two run in `npm test` too, with fewer seeds.
    include: ['test/published/*.test.ts', 'test/coding/**/{waterfall,crossing}.test.ts'],
    env: { ...userCacheEnv, LDPC_FORGE_ALL_SEEDS: '1' },
    testTimeout: 900_000,
    maxWorkers: 2,
  },
});
