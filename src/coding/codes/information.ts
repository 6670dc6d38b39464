/**
 * Which bits carry the message. Only those count in an error rate, and a bit with one or two checks stays wrong
 * far more often than the others, so a code that we design keeps such bits for parity.
 *
 * Elimination gives parity to the rightmost columns that can hold it. To prefer some block columns for the
 * message, we move them to the left, eliminate, and move the answer back. The circulants stay whole on the way.
 */
import { blockDegrees } from '../../support/block-matrix.js';
import { InputError } from '../../support/errors.js';
import { range, sum } from '../../support/lists.js';
import { grouped } from '../../support/numbers.js';
import { informationSpans } from '../algebra/encoder.js';
import { type Circulant, type Code, codeMember, createCode } from '../structure/code.js';
import { positionsOf, type Span, spanLength, spansOf, unionOfSpans } from '../structure/spans.js';
import { type AnyCode, classify } from './kinds.js';

/** From this degree on, a column is protected well enough. */
export const SAFE_DEGREE = 3;

/** By block column: its degree at the highest rate, where it is protected least, up to the safe degree. */
function protectionOf(code: Code): number[] {
  const blockRows = code.blockRows.slice(0, code.members[0].rows);
  return blockDegrees({ ...code, blockRows }).map((degree) => Math.min(degree, SAFE_DEGREE));
}

/** How many bits of each block column lie in the spans. */
function bitsByBlock({ blockColumns, circulantSize }: Code, spans: Span[]): number[] {
  const counts = new Array<number>(blockColumns).fill(0);
  for (const bit of positionsOf(spans)) counts[Math.floor(bit / circulantSize)]++;
  return counts;
}

/** @param order All block columns, those wanted most for the message first. */
function informationInOrder(code: Code, order: number[]): Span[] {
  const size = code.circulantSize;
  const placeOf = new Array<number>(order.length);
  order.forEach((block, place) => (placeOf[block] = place));
  const moved = (bits: number[], to: number[]): Span[] =>
    spansOf(bits.map((bit) => to[Math.floor(bit / size)] * size + (bit % size)));
  const blockRows = code.blockRows.map((row) =>
    row.map(([block, shift]): Circulant => [placeOf[block], shift]),
  );
  const reordered = {
    ...createCode(size, code.blockColumns, blockRows),
    shortened: moved(positionsOf(code.shortened), placeOf),
  };
  return moved(positionsOf(informationSpans(reordered)), order);
}

/** The message goes to the blocks that hold the most preferred bits, then to the best protected, then to the left. */
function preferredInformation(code: Code, preferred: Span[]): Span[] {
  const wanted = bitsByBlock(code, preferred);
  const protection = protectionOf(code);
  const order = range(0, code.blockColumns).sort(
    (left, right) => wanted[right] - wanted[left] || protection[right] - protection[left],
  );
  return informationInOrder(code, order);
}

/** States the information bits, unless the highest rate of a family would need others. */
function withInformation(code: Code, preferred: Span[]): Code {
  const information = preferredInformation(code, preferred);
  const [highest] = code.members;
  const servesAllRates =
    code.members.length === 1 ||
    String(preferredInformation(codeMember(code, highest), preferred)) === String(information);
  return { ...code, information: servesAllRates ? information : undefined };
}

/** Moves the message out of columns of degree 1 and 2 where better ones can carry it. Otherwise it stays first. */
export function protectMessage(code: Code): Code {
  const protection = protectionOf(code);
  const isInOrder = protection.every((level, block) => block === 0 || level <= protection[block - 1]);
  if (isInOrder) return code;
  const weakness = (information: Span[]): number =>
    bitsByBlock(code, information).reduce(
      (total, bits, block) => total + bits * (SAFE_DEGREE - protection[block]),
      0,
    );
  const before = weakness(informationSpans(code));
  if (before === 0) return code;
  const moved = withInformation(code, []);
  return moved.information && weakness(moved.information) < before ? moved : code;
}

/**
 * For a code whose shifts, size or shortening have changed, so that stated information bits may no longer
 * determine the others: chooses them again, as near to the earlier ones as the matrix allows.
 */
export function restateInformation(code: Code, earlier: Span[] | undefined): Code {
  const unstated = { ...code, information: undefined };
  return earlier ? withInformation(unstated, earlier) : unstated;
}

/** Puts the message into whole block columns. Where dependent rows make k larger, the rest goes to the best others. */
export function nameInformation(code: Code, named: Span[]): Code | undefined {
  const placed = restateInformation(code, named);
  const { information } = placed;
  const holdsAll = information && spanLength(unionOfSpans(information, named)) === spanLength(information);
  return holdsAll ? placed : undefined;
}

/** @param option Where the bits were named. */
export function requireInformation(code: Code, named: Span[], option: string): Code {
  const placed = nameInformation(code, named);
  if (placed) return placed;
  throw new InputError(
    `those ${spanLength(named)} bits cannot all carry the message, since they depend on each other; ` +
      `k is ${spanLength(informationSpans(code))}`,
    option,
  );
}

function counted(bits: number, noun: string): string {
  return bits === 1 ? `1 ${noun} is` : `${grouped(bits)} ${noun}s are`;
}

/** How many of the bits lie in block columns of this degree. */
function countOfDegree(code: Code, bits: Span[], degree: number): number {
  const degrees = blockDegrees(code);
  return sum(bitsByBlock(code, bits).filter((_, block) => degrees[block] === degree));
}

/** @param find Asked only if some column has degree 1, since it may take an elimination. */
export function loneInformationWarnings(
  anyCode: AnyCode,
  find: (code: Code) => Span[] | undefined = informationSpans,
): string[] {
  const { kind, code } = classify(anyCode);
  if (kind !== 'binary' || !blockDegrees(code).includes(1)) return [];
  const lone = countOfDegree(code, code.information ?? find(code) ?? [], 1);
  if (lone === 0) return [];
  return [
    `${counted(lone, 'information bit')} in only one check, which raises the error floor; ` +
      'the option information of lift or rate-match moves the message',
  ];
}

/** Bits that the checks hardly protect. Degrees show that for a binary code only: a MAP node protects more than its rows. */
export function weakBitWarnings(anyCode: AnyCode): string[] {
  const { kind, code } = classify(anyCode);
  if (kind !== 'binary') return [];
  const emptyBlocks = blockDegrees(code).filter((degree) => degree === 0).length;
  const unchecked = emptyBlocks * code.circulantSize - countOfDegree(code, code.shortened, 0);
  const warnings = loneInformationWarnings(code);
  if (unchecked === 0) return warnings;
  return [`${counted(unchecked, 'bit')} in no check, so no decoder corrects an error there`, ...warnings];
}

/** For a step that designs a code: says so if the message was moved, and what is still weak. */
export function informationWarnings(code: Code, isNamed: boolean = false): string[] {
  const isMoved = code.information !== undefined && !isNamed;
  const moved =
    'the message is not in the first k bits, which include columns of degree 1 or 2; informationBits says where it is';
  return [...(isMoved ? [moved] : []), ...weakBitWarnings(code)];
}
