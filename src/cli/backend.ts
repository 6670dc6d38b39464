import { BackendHost } from '../engine/native/host.js';
import { type Backend, installToolchain } from '../support/native-code.js';
import { warn } from './terminal.js';

/** Runs a command's work with that back end, and leaves no compiler running after it. */
export async function withBackend<Value>(
  backend: Backend,
  work: (host: BackendHost) => Promise<Value>,
): Promise<Value> {
  const host = new BackendHost(backend, warn);
  installToolchain(host.toolchain);
  try {
    await host.check();
    return await work(host);
  } finally {
    host.close();
  }
}
