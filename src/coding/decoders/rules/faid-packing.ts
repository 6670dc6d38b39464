/**
 * A FAID's bit looks its two other messages up in a table, where every other decoder adds them. To run on the
 * same core, a message is packed so that a sum still tells its terms. The low byte holds a mark of a Golomb
 * ruler, whose sums of two are all different. The high byte holds the vote: twice the message, and three times
 * the received sign, which breaks a tie in favour of the channel.
 */

/** By message plus 3. The message 0 packs to 0, as the core expects at the start. */
export const FAID_MARKS = [1, 4, 10, 0, 18, 23, 25];
export const FAID_VOTE = 512;
/** The received sign moves the low byte this far, which keeps the sums for the two signs apart. */
export const FAID_SIGN_OFFSET = 26;
/**
 * A lookup holds its table twice. First come bytes, by `faidIndex`. Then come two lists of 16-bit words, by the sum
 * modulo their length: the entries for the received sign -1, and what must be added to those for +1.
 */
export const FAID_BYTE_ENTRIES = 112;
export const FAID_WORD_ENTRIES = 64;
export const FAID_LOOKUP_BYTES: number = FAID_BYTE_ENTRIES + 4 * FAID_WORD_ENTRIES;

export function faidMessage(message: number): number {
  return FAID_VOTE * message + FAID_MARKS[message + 3];
}

export function faidChannel(sign: number): number {
  return sign * (1.5 * FAID_VOTE + FAID_SIGN_OFFSET);
}

export function faidIndex(packedSum: number): number {
  return (packedSum + FAID_SIGN_OFFSET) & 0xff;
}

export function faidVote(packedSum: number): number {
  return (packedSum + FAID_SIGN_OFFSET) >> 8;
}
