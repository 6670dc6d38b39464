import fc from 'fast-check';
import { Random } from '../../src/coding/random.js';
import type { AddressTable } from '../../src/coding/structure/address-table.js';
import { ascending, range } from '../../src/support/lists.js';

/** Lines of two to four addresses. Small ones have 4-cycles, and several shifts in a block. */
export function randomTable(seed: number, circulantSize: number, q: number, lines: number): AddressTable {
  const random = new Random(seed);
  const addresses = range(0, lines).map(() =>
    ascending(random.shuffled(range(0, q * circulantSize)).slice(0, 2 + random.below(3))),
  );
  return { n: (lines + q) * circulantSize, circulantSize, addresses };
}

export function smallTables(leastSize: number, largestSize: number) {
  return fc
    .tuple(
      fc.nat(),
      fc.integer({ min: leastSize, max: largestSize }),
      fc.integer({ min: 1, max: 4 }),
      fc.integer({ min: 1, max: 3 }),
    )
    .map((choices) => randomTable(...choices));
}

/** The encoder of EN 302 307-1, clause 5.3.2, step by step. */
export function slowDvbCodeword({ n, circulantSize, addresses }: AddressTable, message: number[]) {
  const checks = n - message.length;
  const q = checks / circulantSize;
  const parity = new Array<number>(checks).fill(0);
  message.forEach((bit, index) => {
    for (const address of addresses[Math.floor(index / circulantSize)])
      parity[(address + (index % circulantSize) * q) % checks] ^= bit;
  });
  for (let index = 1; index < checks; index++) parity[index] ^= parity[index - 1];
  return [...message, ...parity];
}

export function randomBits(count: number, seed = 1) {
  const random = new Random(seed);
  return range(0, count).map(() => random.below(2));
}

export function tableText({ addresses }: AddressTable, separator = ' ') {
  return addresses.map((line) => `${line.join(separator)}\n`).join('');
}

export function addressesIn(text: string) {
  return text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/).map(Number));
}
