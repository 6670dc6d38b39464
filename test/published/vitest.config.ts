import { defineConfig } from 'vitest/config';
import { onCompiledSource } from '../support/compiled.js';

export default defineConfig({
  test: {
    ...onCompiledSource,
    // The last two run in `npm test` too, with fewer seeds.
    include: ['test/published/*.test.ts', 'test/coding/**/{waterfall,crossing}.test.ts'],
    env: { LDPC_FORGE_ALL_SEEDS: '1' },
    testTimeout: 900_000,
    maxWorkers: 2,
  },
});
