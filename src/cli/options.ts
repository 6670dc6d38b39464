import type { Backend } from '../support/native-code.js';

export const EXIT = { done: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

export const REDIS_VARIABLE = 'LDPC_FORGE_REDIS';

export interface BuildFlags {
  out: string;
  cache: string;
  jobs: number;
  backend: Backend;
  set?: string[];
  only?: string[];
  json?: boolean;
  redis?: string | false;
  wait?: number;
}
