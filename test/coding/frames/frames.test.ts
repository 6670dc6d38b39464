import { expect, test } from 'vitest';
import { FrameDecoder } from '../../../src/coding/frames/frame-decoder.js';
import { createFrameEncoder } from '../../../src/coding/frames/frame-encoder.js';
import { framingOf, type FramingOptions } from '../../../src/coding/frames/framing.js';
import { Random } from '../../../src/coding/random.js';
import { standardCode } from '../../../src/coding/standards/standard.js';
import {
  type Code,
  codeFromRows,
  codeFromShifts,
  columnCount,
  expandRows,
} from '../../../src/coding/structure/code.js';
import { range } from '../../../src/support/lists.js';
import { slowEncoder } from '../../support/slow-encoder.js';

const tanner = codeFromShifts(31, [
  [1, 2, 4, 8, 16],
  [5, 10, 20, 9, 18],
  [25, 19, 7, 14, 28],
]);

function randomBits(count: number) {
  const random = new Random(count);
  return Uint8Array.from({ length: count }, () => random.below(2));
}

function encoded(code: Code, messages: Uint8Array, options: FramingOptions = {}) {
  return [...createFrameEncoder(framingOf(code, options).framing)(messages)];
}

function decoderOf(code: Code, rule: 'min-sum' | 'peeling' | 'gallager-b' = 'min-sum') {
  return FrameDecoder.create({ framing: framingOf(code, {}).framing, decoder: { rule } });
}

test('a code with redundant rows and all three roles is sent as dense elimination says, and comes back', async () => {
  const code: Code = {
    ...tanner,
    shortened: [[3, 9]],
    punctured: [[20, 25]],
    repeated: [
      [0, 2],
      [1, 2],
    ],
  };
  const free = range(0, 155).filter((column) => column < 3 || column >= 9);
  const slow = slowEncoder(expandRows(code), 155, free.toReversed());
  const k = slow.information.length;
  const order = [...free.filter((column) => column < 20 || column >= 25), 0, 1, 1];
  const messages = randomBits(35 * k);
  const sent = range(0, 35).flatMap((frame) => {
    const word = slow.encode([...messages.subarray(frame * k, (frame + 1) * k)]);
    return order.map((column) => word[column]);
  });
  expect(encoded(code, messages)).toEqual(sent);
  const llrs = Float64Array.from(sent, (bit, place) => (1 - 2 * bit) * (place % 50 === 7 ? -1 : 4));
  const decoded = (await decoderOf(code)).decode(llrs, 1);
  expect([decoded.messages, decoded.isCodeword.every(Boolean)]).toEqual([messages, true]);
});

test('the copies of a bit are added, even infinite ones', async () => {
  const decoder = await decoderOf({ ...codeFromRows(2, [[0, 1]]), repeated: [[0, 1]] });
  const llrs = Float64Array.of(3, 0, -2, -2, 0, 3, 2, 0, -3, Infinity, -1, -Infinity);
  expect([...decoder.decode(llrs, 1).messages]).toEqual([0, 0, 1, 1]);
  expect([...decoder.decode(llrs, -1).messages]).toEqual([1, 1, 0, 0]);
});

test("DVB-S2's frames satisfy its checks, and are written by column and read by row", () => {
  const code = standardCode({ name: 'dvb-s2', n: 16200, rate: '3/5' });
  const message = randomBits(9720);
  const word = encoded(code, message);
  expect(word.slice(0, 9720)).toEqual([...message]);
  expect(expandRows(code).filter((row) => row.reduce((sum, column) => sum ^ word[column], 0))).toEqual([]);
  const readOut = (columns: number[]) =>
    range(0, 16200 / columns.length).flatMap((row) =>
      columns.map((column) => word[(column * 16200) / columns.length + row]),
    );
  expect(encoded(code, message, { modulation: 'qpsk' })).toEqual(word);
  expect(encoded(code, message, { modulation: '16-apsk' })).toEqual(readOut([0, 1, 2, 3]));
  expect(encoded(code, message, { modulation: '8-psk' })).toEqual(readOut([2, 1, 0]));
});

test("NR's interleaver works with QPSK too, and its redundancy version with BPSK", () => {
  const message = randomBits(100);
  // Z is 18, so the buffer has 50 Z less 80 fillers, and version 2 starts 25 Z into it.
  const buffer = encoded(standardCode({ name: 'nr', k: 100, n: 820 }), message);
  const later = standardCode({ name: 'nr', k: 100, n: 600, redundancyVersion: 2 });
  const selected = range(0, 600).map((bit) => buffer[(370 + bit) % 820]);
  expect(buffer.slice(0, 64)).toEqual([...message.subarray(36)]);
  expect(encoded(later, message)).toEqual(selected);
  expect(encoded(later, message, { modulation: 'qpsk' })).toEqual(
    range(0, 300).flatMap((bit) => [selected[bit], selected[300 + bit]]),
  );
  expect(framingOf(later, { interleaver: 'none' }).facts.warnings.join()).toContain('by column');
});

test('the wrong sign decodes where ones on all bits sent belong to a codeword', async () => {
  const withoutLast = codeFromShifts(31, [
    [1, 2, 4, 8],
    [5, 10, 20, 9],
    [25, 19, 7, 14],
  ]);
  const codes: Code[] = [tanner, withoutLast, { ...tanner, punctured: [[124, columnCount(tanner)]] }];
  const decoders = await Promise.all(codes.map((code) => decoderOf(code)));
  expect(decoders.map((decoder) => decoder.decodesComplements())).toEqual([false, true, true]);
});

test('a frame that tells nothing is not passed off as decoded', async () => {
  const blank = new Float64Array(155);
  expect((await decoderOf(tanner)).decode(blank, 1).guessed).toBe(1);
  expect([...(await decoderOf(tanner, 'peeling')).decode(blank, 1).isCodeword]).toEqual([0]);
  await expect(decoderOf({ ...tanner, punctured: [[0, 1]] }, 'gallager-b')).rejects.toThrow('punctures');
});
