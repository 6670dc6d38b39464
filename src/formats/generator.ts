/** The systematic generator matrix: row i is the codeword of the message whose only 1 is bit i. */
import { encodingProgram, runProgram, systematicForm } from '../coding/algebra/encoder.js';
import { requireAtMost } from '../coding/limits.js';
import { type Code, columnCount } from '../coding/structure/code.js';
import { chunks } from '../support/lists.js';
import { grouped } from '../support/numbers.js';
import { LONGEST_VECTOR } from './source-text.js';
import { joinLines } from './text.js';
import { applicable, type Writer } from './writing.js';

/** Some 100 MB of text. */
const MOST_CHARACTERS = 1e8;

function writeRows(code: Code, bitsPerCharacter: number, rowText: (bits: Uint8Array) => string): string {
  const form = systematicForm(code);
  const { information, graph } = form;
  requireAtMost(
    information.length * graph.variables,
    MOST_CHARACTERS * bitsPerCharacter,
    'entries in the generator matrix',
    'formats',
  );
  const program = encodingProgram(form);
  const bits = new Uint8Array(graph.variables);
  const rows = chunks(information, 32).flatMap((ones) => {
    const cells = new Int32Array(program.cells);
    ones.forEach((column, word) => (cells[column] = 1 << word));
    runProgram(program, cells);
    return ones.map((_, word) => {
      for (let column = 0; column < bits.length; column++) bits[column] = (cells[column] >>> word) & 1;
      return rowText(bits);
    });
  });
  return joinLines(rows);
}

function writeGenerator(code: Code): string {
  return writeRows(code, 1 / 2, (bits) => bits.join(' '));
}

/** Column 0 is the least significant bit. */
function writeGeneratorHex(code: Code): string {
  return writeRows(code, 4, (bits) => {
    const digits = new Uint8Array(Math.ceil(bits.length / 4));
    for (let column = 0; column < bits.length; column++) digits[column >> 2] |= bits[column] << (column & 3);
    const characters = digits.reverse().map((digit) => '0123456789abcdef'.charCodeAt(digit));
    return new TextDecoder().decode(characters);
  });
}

export const generatorWriter: Writer = {
  ending: '-generator.txt',
  marks: [],
  holdsInformation: () => true,
  isGenerator: true,
  write: writeGenerator,
};

export const generatorHexWriter: Writer = {
  ...generatorWriter,
  ending: '-generator.hex',
  write: writeGeneratorHex,
  warnings: (code) =>
    applicable([
      columnCount(code) > LONGEST_VECTOR &&
        `generator-hex has words of ${grouped(columnCount(code))} bits, and a Verilog tool need not take more than ${grouped(LONGEST_VECTOR)}`,
    ]),
};
