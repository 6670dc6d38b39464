/** LLRs as decimal numbers, with a decimal point or comma. An infinite one marks a bit that is known. */
import { FileError } from '../../support/errors.js';
import type { Account } from '../account.js';
import { isTitle, numberOf, quoted, withDecimalPoint } from '../text.js';
import { scanDecimals } from './decimals.js';
import type { ByteSource, FrameBlocks, FrameShape } from './frame-source.js';
import { type LineSyntax, textFrames } from './text-frames.js';

function llrOf(cell: string): number {
  const infinite = /^([+-]?)(?:(?:np\.|numpy\.)?inf(?:inity)?|∞)$/i.exec(cell);
  if (infinite) return infinite[1] === '-' ? -Infinity : Infinity;
  return numberOf(withDecimalPoint(cell));
}

const llrSyntax: LineSyntax = {
  scan: scanDecimals,
  parse(cells, lineNumber, values) {
    if (cells.length === 1 && /^[01]{7,}$/.test(cells[0]))
      throw new FileError(
        `found ${quoted(cells[0])}, which are bits and no LLRs; write a positive number for each 0 and a negative one for each 1`,
        lineNumber,
      );
    cells.forEach((cell, index) => {
      const llr = llrOf(cell);
      if (Number.isNaN(llr))
        throw new FileError(
          `found ${quoted(cell)} as LLR ${index + 1}; an LLR is a decimal number or inf`,
          lineNumber,
        );
      values[index] = llr;
    });
    return cells.length;
  },
  // Complex numbers, or numbers with a unit, have letters too.
  isTitle: (cells) => isTitle(cells) && !cells.every((cell) => /^[+-]?\.?\d|^[+-]?inf/i.test(cell)),
};

export function llrText(source: ByteSource, shape: FrameShape, account: Account): FrameBlocks {
  return textFrames(source, shape, account, llrSyntax);
}
