import { chmodSync, existsSync, readFileSync } from 'node:fs';
import type { TestContext } from 'vitest';
import { findTool } from './find-tool.js';
import type { Project } from './project.js';

/** A Node-API module that exports this number as `value`. */
export function moduleWith(value: number) {
  return `#include <stdint.h>
int napi_create_int32(void *env, int32_t value, void **result);
int napi_set_named_property(void *env, void *object, const char *name, void *value);
void *napi_register_module_v1(void *env, void *exports) {
  void *value;
  napi_create_int32(env, ${value}, &value);
  napi_set_named_property(env, exports, "value", value);
  return exports;
}`;
}

export function realCompiler(context: TestContext) {
  return findTool(context, 'cc', '--version');
}

/** Bodies of shell scripts. `$PROJECT` is the project's folder. */
export const scripts = {
  failing: 'echo "a note" >&2; echo "kernel.c:1:1: error: no licence" >&2; exit 3',
  /** Leaves the numbers of both its processes in `hanging`. */
  hanging: 'sleep 600 & echo $$ $! > "$PROJECT/ids"; mv "$PROJECT/ids" "$PROJECT/hanging"; wait',
  garbage: 'echo garbage > kernel.node',
};

/** The script for a compiler that answers the probe, and then does as `body` says. */
export function afterProbe(body: string, macros: string[] = ['__GNUC__ 12']) {
  const listing = macros.map((macro) => `echo '#define ${macro}';`).join(' ');
  return `case "$*" in *-dM*) ${listing} exit;; esac\n${body}`;
}

/** Makes the script the project's compiler, with a cache of its own, and gives a function that lists its calls. */
export function useCompiler(project: Project, script: string) {
  project.write(
    'fake-cc',
    `#!/bin/sh\nPROJECT='${project.folder}'\necho "$*" >> "$PROJECT/calls"\n${script}\n`,
  );
  chmodSync(project.path('fake-cc'), 0o755);
  project.env = {
    ...project.env,
    CC: project.path('fake-cc'),
    XDG_CACHE_HOME: project.path('user-cache'),
    LDPC_FORGE_BACKEND: undefined,
  };
  return () => {
    const lines = project.has('calls') ? project.read('calls').trim().split('\n') : [];
    return lines.map((line) => (line.includes('-dM') ? 'probe' : 'compile'));
  };
}

/** The warnings that the work stays with WebAssembly. */
export function fallbackLines(stderr: string) {
  return stderr.split('\n').filter((line) => line.includes('WebAssembly'));
}

function isRunning(id: number) {
  try {
    process.kill(id, 0);
    // A killed process still answers until its parent has collected it.
    return !existsSync('/proc') || !/\) Z /.test(readFileSync(`/proc/${id}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** How many processes of the hanging compiler are left. */
export function survivors(project: Project) {
  return project.read('hanging').trim().split(' ').map(Number).filter(isRunning).length;
}
