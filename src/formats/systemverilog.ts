/**
 * The matrix as a SystemVerilog package. Tables are packed vectors behind functions, since not every tool takes an
 * unpacked array as a parameter. A table too long for one vector is cut into NAME_TABLE_0, NAME_TABLE_1 and so on,
 * behind the same function.
 */
import type { Code } from '../coding/structure/code.js';
import { chunks, largest } from '../support/lists.js';
import { declarationsOf, LONGEST_VECTOR, type Table, wrapped } from './source-text.js';
import { joinLines } from './text.js';
import { type Heading, roles, type Writer } from './writing.js';

function vectorLines(constant: string, values: number[], width: number): string[] {
  const literals = values.map((value) => `${width}'d${value}`);
  return [
    `  localparam logic [${values.length * width - 1}:0] ${constant} = {`,
    wrapped(literals, '    ', ', ', ','),
    '  };',
  ];
}

function tableLines([name, values]: Table): string[] {
  const width = largest(values).toString(2).length;
  const partLength = Math.floor(LONGEST_VECTOR / width);
  const parts = chunks(values, partLength);
  const constantOf = (part: number): string =>
    `${name.toUpperCase()}_TABLE${parts.length > 1 ? `_${part}` : ''}`;
  const lookUps = parts.map(({ length }, part) => {
    const end = part * partLength + length;
    const condition = part < parts.length - 1 ? `if (index < ${end}) ` : '';
    return `    ${condition}return int'(${constantOf(part)}[(${end - 1} - index) * ${width} +: ${width}]);`;
  });
  return [
    '',
    ...parts.flatMap((entries, part) => vectorLines(constantOf(part), entries, width)),
    `  function automatic int ${name}(input int index);`,
    ...lookUps,
    '  endfunction',
  ];
}

function writeSystemVerilog(code: Code, { identifier, comments, information }: Heading): string {
  const { notes, constants, tables } = declarationsOf(code, information());
  return joinLines([
    ...[...comments, ...notes].map((comment) => `// ${comment}`),
    `package ${identifier}_pkg;`,
    ...constants.map(([name, value]) => `  localparam int ${name} = ${value};`),
    ...tables.flatMap(tableLines),
    'endpackage',
  ]);
}

export const systemVerilogWriter: Writer = {
  ending: '.sv',
  marks: roles,
  holdsInformation: () => true,
  write: writeSystemVerilog,
};
