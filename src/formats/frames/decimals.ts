/**
 * Reads a plain line of decimal numbers from its bytes, several times as fast as `Number` on strings and with the same
 * values. Up to 15 digits make an exact integer, and a power of ten up to 10^22 is exact too, so one division rounds
 * correctly (Clinger, "How to Read Floating Point Numbers Accurately", 1990). NumPy and MATLAB print up to 19 digits.
 * The further ones are added to the remainder of that division, which Dekker's product gives exactly. That can round
 * the other way only for a number that lies all but halfway between two doubles, as none does that was printed from one.
 */
const [TAB, SPACE, PLUS, COMMA, MINUS, POINT, ZERO, SEMICOLON, LOWER_E] = [...'\t +,-.0;e'].map((character) =>
  character.charCodeAt(0),
);
const LOWER_CASE_BIT = 0x20;

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** With one more digit, an integer below this is still exact. */
const ROOM_FOR_A_DIGIT = 1e14;
/** 2^27 + 1, which splits a double into two halves whose products are exact. */
const SPLITTER = 134_217_729;

function highHalf(value: number): number {
  const scaled = SPLITTER * value;
  return scaled - (scaled - value);
}

/** (whole + fraction) / divisor, where whole and divisor are exact. */
function quotient(whole: number, fraction: number, divisor: number): number {
  const first = whole / divisor;
  if (fraction === 0) return first;
  const firstHigh = highHalf(first);
  const firstLow = first - firstHigh;
  const high = highHalf(divisor);
  const low = divisor - high;
  const product = first * divisor;
  const productError = firstHigh * high - product + firstHigh * low + firstLow * high + firstLow * low;
  return first + (whole - product - productError + fraction) / divisor;
}

function digitAt(line: Uint8Array, at: number): number {
  const digit = at < line.length ? line[at] - ZERO : -1;
  return digit <= 9 ? digit : -1;
}

/** Stores the number that starts there in `values`, and gives its end, or -1 if it is not plain. */
function scanNumber(line: Uint8Array, start: number, values: Float64Array, index: number): number {
  const isNegative = line[start] === MINUS;
  const firstDigit = isNegative || line[start] === PLUS ? start + 1 : start;
  let whole = 0;
  let tail = 0;
  let tailScale = 1;
  let decimals = 0;
  let points = 0;
  let at = firstDigit;
  for (; at < line.length; at++) {
    const digit = line[at] - ZERO;
    if (digit < 0 || digit > 9) {
      if (line[at] !== POINT || points > 0) break;
      points = 1;
    } else if (whole < ROOM_FOR_A_DIGIT) {
      whole = 10 * whole + digit;
      decimals += points;
    } else {
      tail = 10 * tail + digit;
      tailScale *= 10;
      decimals += points - 1;
    }
  }
  if (at === firstDigit + points || at - start > 100) return -1;
  if (at < line.length && (line[at] | LOWER_CASE_BIT) === LOWER_E) {
    const sign = line[at + 1] === MINUS ? -1 : 1;
    at += sign < 0 || line[at + 1] === PLUS ? 2 : 1;
    if (digitAt(line, at) < 0) return -1;
    let exponent = 0;
    for (; digitAt(line, at) >= 0 && exponent < 1000; at++) exponent = 10 * exponent + digitAt(line, at);
    decimals -= sign * exponent;
  }
  if (at - start > 120) return -1;
  if (index >= values.length) return at;
  if (decimals >= 0 && decimals < POWERS_OF_TEN.length)
    values[index] = (isNegative ? -1 : 1) * quotient(whole, tail / tailScale, POWERS_OF_TEN[decimals]);
  else values[index] = Number(String.fromCharCode(...line.subarray(start, at)));
  return at;
}

function afterBlanks(line: Uint8Array, start: number): number {
  let at = start;
  while (at < line.length && (line[at] === SPACE || line[at] === TAB)) at++;
  return at;
}

/**
 * Fills `values` as far as it goes, and gives the count of numbers. Undefined for a line with anything else, and for
 * one with commas between some of its numbers only, since those may be decimal commas.
 */
export function scanDecimals(line: Uint8Array, values: Float64Array): number | undefined {
  let count = 0;
  let commas = 0;
  let at = afterBlanks(line, 0);
  while (at < line.length) {
    const end = scanNumber(line, at, values, count);
    if (end < 0) return undefined;
    count++;
    at = afterBlanks(line, end);
    if (at === line.length) break;
    const mark = line[at];
    if (mark === COMMA || mark === SEMICOLON) at = afterBlanks(line, at + 1);
    if (at === end) return undefined;
    if (mark === COMMA && at < line.length) commas++;
  }
  return commas === 0 || commas === count - 1 ? count : undefined;
}
