/** Reads the name of a back end. */
import { InputError } from '../../support/errors.js';
import { type Backend, backends } from '../../support/native-code.js';

export const BACKEND_VARIABLE = 'LDPC_FORGE_BACKEND';

/** @param origin Where the name came from, for the message. */
export function checkedBackend(name: unknown, origin: string): Backend {
  const backend = backends.find((known) => known === name);
  if (backend) return backend;
  throw new InputError(`${origin}: found ${JSON.stringify(name)}; expected one of ${backends.join(', ')}`);
}

export function backendOfEnvironment(): Backend {
  return checkedBackend(process.env[BACKEND_VARIABLE] || 'auto', BACKEND_VARIABLE);
}
