/** The matrix as a C99 header. */
import type { Code } from '../coding/structure/code.js';
import { largest } from '../support/lists.js';
import { declarationsOf, wrapped } from './source-text.js';
import { joinLines } from './text.js';
import { type Heading, roles, type Writer } from './writing.js';

function writeCHeader(code: Code, { identifier, comments, information }: Heading): string {
  const { notes, constants, tables } = declarationsOf(code, information());
  const upper = identifier.toUpperCase();
  return joinLines([
    '/*',
    ...[...comments, ...notes].map((comment) => ` * ${comment}`),
    ' */',
    `#ifndef ${upper}_LDPC_H`,
    `#define ${upper}_LDPC_H`,
    '',
    '#include <stdint.h>',
    '',
    ...constants.map(([name, value]) => `#define ${upper}_${name} ${value}`),
    ...tables.flatMap(([name, values]) => [
      '',
      `static const uint${largest(values) > 0xffff ? 32 : 16}_t ${identifier}_${name}[${values.length}] = {`,
      wrapped(values, '  ', ', ', ','),
      '};',
    ]),
    '',
    '#endif',
  ]);
}

export const cWriter: Writer = {
  ending: '.h',
  marks: roles,
  holdsInformation: () => true,
  write: writeCHeader,
};
