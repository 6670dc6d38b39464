/** What a compiler's predefined macros tell of the code that it makes. */
import type { InstructionSet } from '../../support/native-code.js';

/** The value of each, by its name. */
export type Macros = Record<string, string>;

/** Widest first. */
const macrosOfSet: [InstructionSet, string[]][] = [
  ['avx512', ['__AVX512BW__', '__AVX512VL__', '__AVX512DQ__']],
  ['avx2', ['__AVX2__']],
  ['neon', ['__aarch64__', '__ARM_NEON']],
];

/** With any of these values, numbers could differ from WebAssembly's. Words in `CC` can bring them about. */
const inexactValues: Record<string, string[]> = {
  __FAST_MATH__: ['1'],
  __FINITE_MATH_ONLY__: ['1'],
  __ASSOCIATIVE_MATH__: ['1'],
  __RECIPROCAL_MATH__: ['1'],
  __NO_SIGNED_ZEROS__: ['1'],
  __FLT_EVAL_METHOD__: ['-1', '1', '2'],
  __BYTE_ORDER__: ['__ORDER_BIG_ENDIAN__'],
};

/** @param listing What `-dM -E` prints. */
export function parseMacros(listing: string): Macros {
  const definitions = [...listing.matchAll(/^#define (\S+) ?(.*)$/gm)];
  return Object.fromEntries(definitions.map(([, name, value]) => [name, value]));
}

export function instructionSetOf(macros: Macros): InstructionSet {
  const widest = macrosOfSet.find(([, names]) => names.every((name) => name in macros));
  return widest?.[0] ?? 'portable';
}

/** The name of a macro that shows arithmetic other than WebAssembly's, if there is one. */
export function inexactMacro(macros: Macros): string | undefined {
  return Object.keys(inexactValues).find((name) => inexactValues[name].includes(macros[name]));
}
