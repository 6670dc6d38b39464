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

/** Those of `encode` and `decode` that are not about the code. */
export interface FrameFlags extends Pick<BuildFlags, 'jobs' | 'backend' | 'json'> {
  output?: string;
  force?: boolean;
  format?: string;
  modulation?: string;
  interleaver?: string;
  rule?: string;
  iterations?: number;
  schedule?: string;
  decoder?: string;
  oppositeSign?: boolean;
  scale?: number;
  frames?: string;
}
