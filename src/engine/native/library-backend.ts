/** The back end of a program that uses ldpc-forge as a library. No compiler starts until a kernel asks for one. */
import { type Backend, installedToolchain, installToolchain } from '../../support/native-code.js';
import { backendOfEnvironment, checkedBackend } from './backend-choice.js';
import { CompileServer } from './compile-server.js';
import { createToolchain, fallbackText } from './toolchain.js';

const server = new CompileServer();
let hasWarned = false;

function warnOnce(cause: string): void {
  if (!hasWarned) process.stderr.write(`ldpc-forge: ${fallbackText(cause)}\n`);
  hasWarned = true;
}

/** Chooses the back end of the decoders and simulations that this thread makes from now on. */
export function useBackend(name: Backend): void {
  const backend = checkedBackend(name, 'useBackend');
  installToolchain(createToolchain(backend, server, { noteUse: () => undefined, noteFailure: warnOnce }));
}

/** A thread of a build has its toolchain already, also when a user's step imports the library there. */
export function useDefaultBackend(): void {
  if (!installedToolchain()) useBackend(backendOfEnvironment());
}
