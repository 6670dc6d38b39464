/** The back end of one command: it serves the main thread and those of the pool, and sees what they did. */
import { messageOf, TargetError } from '../../support/errors.js';
import type { Backend, Toolchain } from '../../support/native-code.js';
import { CompileServer } from './compile-server.js';
import { handleThreadMessage, type ThreadSettings } from './thread-channel.js';
import { createToolchain, fallbackText, keepingAlive, loadLibrary } from './toolchain.js';

/** The least that Node can load: a module that exports nothing. */
const TRIAL_SOURCE = `#include <stdint.h>
#include <stdlib.h>
void *napi_register_module_v1(void *env, void *exports) { return exports; }
`;

/** What the line of JSON reports. */
export type UsedBackend = Exclude<Backend, 'auto'>;

export class BackendHost {
  /** For the main thread. */
  readonly toolchain: Toolchain;
  readonly threadSettings: ThreadSettings;
  private readonly uses = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private hasWarned = false;

  constructor(
    private readonly backend: Backend,
    private readonly warn: (line: string) => void,
    private readonly server: CompileServer = new CompileServer(),
  ) {
    this.threadSettings = { backend, uses: this.uses };
    this.toolchain = createToolchain(backend, server, {
      noteUse: () => void Atomics.add(this.uses, 0, 1),
      noteFailure: (cause) => this.warnOnce(cause),
    });
  }

  /** Throws if native code was asked for and cannot be made, so that no step starts in vain. */
  async check(): Promise<void> {
    if (this.backend !== 'native') return;
    try {
      const path = await keepingAlive(() => this.server.recompileLibrary(TRIAL_SOURCE));
      await loadLibrary(path, this.server);
    } catch (error) {
      throw new TargetError(`cannot use the native back end: ${messageOf(error)}`);
    }
  }

  onThreadMessage(message: unknown): void {
    handleThreadMessage(message, this.server, this.toolchain);
  }

  /** Gives a function that tells which back end has served since this call. */
  trackUse(): () => UsedBackend {
    const before = Atomics.load(this.uses, 0);
    return () => (this.backend === 'native' || Atomics.load(this.uses, 0) !== before ? 'native' : 'wasm');
  }

  /** Kills the compilers. The work may have ended before any kernel noticed that they fail, or hang. */
  close(): void {
    const { problem } = this.server;
    if (problem !== undefined && this.backend === 'auto') this.warnOnce(problem);
    // The failures that closing causes are not worth a warning.
    this.hasWarned = true;
    this.server.close();
  }

  private warnOnce(cause: string): void {
    if (!this.hasWarned) this.warn(fallbackText(cause));
    this.hasWarned = true;
  }
}
