import { defineConfig } from 'vitest/config';
import { onCompiledSource } from './test/support/compiled.js';
import { userCacheEnv } from './test/support/user-cache.js';

export default defineConfig({
  test: {
    ...onCompiledSource,
    include: ['test/**/*.test.ts'],
    exclude: [
      'test/examples/**',
      'test/faults/**',
      'test/published/**',
      'test/references/**',
      'test/tools/**',
    ],
    // No test changes a module, and shared modules stay compiled from file to file.
    isolate: false,
    testTimeout: 120_000,
    // One more than two cores need, since the tests of the command spend time waiting.
    maxWorkers: 3,
    // The files already keep the cores busy, and each further thread of a build loads the modules again.
    env: { ...userCacheEnv, LDPC_FORGE_TEST_THREADS: '1' },
  },
});
