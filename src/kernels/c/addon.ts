/**
 * Wraps a kernel's C in a Node-API module. Node-API is stable across Node's versions, so the few functions that we
 * need are declared here, and compiling needs no header. The module keeps no state: `bind(memory)` gives the kernel's
 * exported functions for one memory, so any number of instances and threads can share it.
 */
import type { Addon, InstructionSet } from '../../support/native-code.js';
import type { Exports, KernelFunction, Loaded } from '../tree.js';
import { printFunctions, scalarName } from './print.js';

const ALIGNMENT = 64;

const NODE_API = `
typedef __SIZE_TYPE__ size; typedef void *handle; typedef handle (*callback)(handle, handle);
int napi_get_cb_info(handle, handle, size *, handle *, handle *, void **);
int napi_get_value_double(handle, handle, double *);
int napi_get_arraybuffer_info(handle, handle, void **, size *);
int napi_create_double(handle, double, handle *);
int napi_create_object(handle, handle *);
int napi_create_function(handle, const char *, size, callback, void *, handle *);
int napi_set_named_property(handle, handle, const char *, handle);

static u8 *read_arguments(handle env, handle info, size count, double *numbers) {
  handle values[count + 1]; void *memory; size given = count;
  napi_get_cb_info(env, info, &given, values, 0, &memory);
  for (size i = 0; i < count; i++) { numbers[i] = 0; napi_get_value_double(env, values[i], numbers + i); }
  return memory;
}
static handle number(handle env, double value) {
  handle made;
#ifdef __AVX__
  __asm__ volatile("vzeroupper");
#endif
  napi_create_double(env, value, &made);
  return made;
}
static handle add_function(handle env, handle object, const char *name, callback body, void *data) {
  handle made;
  napi_create_function(env, name, (size)-1, body, data, &made);
  napi_set_named_property(env, object, name, made);
  return made;
}`;

function wrapper({ name, parameters, variables, result }: KernelFunction): string {
  const operands = variables
    .slice(0, parameters)
    .map((type, place) =>
      type === 'i32' ? `(${scalarName(type)})(i64)numbers[${place}]` : `numbers[${place}]`,
    );
  const call = `k_${name}(${['m', ...operands].join(', ')})`;
  return `static handle call_${name}(handle env, handle info) {
  double numbers[${parameters + 1}];
  u8 *m = read_arguments(env, info, ${parameters}, numbers);
  return number(env, ${result ? `(i32)${call}` : `(${call}, 0)`});
}`;
}

/** A function holds on to the memory, or that could be collected while the function is still in use. */
function binder(names: string[]): string {
  const add = (name: string): string =>
    `napi_set_named_property(env, add_function(env, object, "${name}", call_${name}, m), "memory", buffer);`;
  return `static handle bind(handle env, handle info) {
  handle buffer, object; size count = 1, bytes; void *start;
  napi_get_cb_info(env, info, &count, &buffer, 0, 0);
  napi_get_arraybuffer_info(env, buffer, &start, &bytes);
  size base = -(size)start % ${ALIGNMENT};
  u8 *m = (u8 *)start + base;
  napi_create_object(env, &object);
  napi_set_named_property(env, object, "base", number(env, base));
  ${names.map(add).join('\n  ')}
  return object;
}
__attribute__((visibility("default"))) handle napi_register_module_v1(handle env, handle exports) {
  add_function(env, exports, "bind", bind, 0);
  return exports;
}`;
}

export function addonSource(functions: KernelFunction[], instructionSet: InstructionSet): string {
  const exported = functions.filter(({ isExported }) => isExported);
  const names = exported.map(({ name }) => name);
  return [
    printFunctions(functions, instructionSet),
    NODE_API,
    ...exported.map(wrapper),
    binder(names),
    '',
  ].join('\n');
}

export function bindAddon(addon: Addon, memoryBytes: number): Loaded {
  const bind = addon.bind as (memory: ArrayBuffer) => { base: number };
  const memory = new ArrayBuffer(memoryBytes + ALIGNMENT);
  const { base, ...functions } = bind(memory);
  return { memory, base, functions: functions as Exports };
}
