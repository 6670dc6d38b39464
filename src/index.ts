/** The package's entry point: the library, with a toolchain for its kernels. */
import { useDefaultBackend } from './engine/native/library-backend.js';

export * from './library.js';
export { useBackend } from './engine/native/library-backend.js';
export type { Backend } from './support/native-code.js';

useDefaultBackend();
