import { describe, expect, test } from 'vitest';
import { Random } from '../../src/coding/random.js';
import { Account, readingText } from '../../src/formats/account.js';
import { scanDecimals } from '../../src/formats/frames/decimals.js';
import type { FrameShape } from '../../src/formats/frames/frame-source.js';
import { readLlrs, readMessages } from '../../src/formats/frames/read-frames.js';
import type { FileError } from '../../src/support/errors.js';

type File = string | Uint8Array;

async function* piecesOf(file: File, size: number) {
  const bytes = Buffer.from(file);
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}

/** The values, or the error with its line. They must not depend on how the file is cut into pieces. */
async function read(noun: FrameShape['noun'], length: number, file: File, format?: string) {
  const outcomes = [];
  for (const size of [1, 7, 1e6]) {
    const account = new Account();
    const shape = { length, noun, wanted: () => `wanted ${length}` };
    const reader = noun === 'LLR' ? readLlrs : readMessages;
    const values: number[] = [];
    try {
      for await (const block of reader({ chunks: piecesOf(file, size) }, shape, account, format as never)) {
        expect(block.length % length).toBe(0);
        values.push(...block);
      }
      outcomes.push({ values, reading: readingText(account.reading()) });
    } catch (error) {
      expect((error as Error).name).toBe('FileError');
      outcomes.push({ error: `${(error as FileError).line ?? '-'}: ${(error as Error).message}` });
    }
  }
  expect(outcomes.slice(1)).toEqual([outcomes[0], outcomes[0]]);
  return outcomes[0];
}

function npy(type: string, shape: string, data: ArrayBufferView, isFortran = false) {
  const header = `{'descr': '${type}', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${shape}), }`;
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, 'latin1');
  return Buffer.concat([start, new Uint8Array(data.buffer)]);
}

test('the quick scanner gives what Number gives, at every length that programs print', () => {
  const random = new Random(1);
  const texts = Array.from(
    { length: 4000 },
    () => (random.below(2 ** 30) / 2 ** 29 - 1) * Math.exp(random.below(60) - 30),
  )
    .flatMap((value) => [String(value), value.toExponential(18), value.toFixed(4), value.toPrecision(16)])
    .concat('.5', '5.', '+1E+2', '-0', '1e400', '1e-400', '0.000', '123456789012345678901234.5');
  const values = new Float64Array(texts.length);
  expect(scanDecimals(Buffer.from(texts.join(' ')), values)).toBe(texts.length);
  expect(texts.filter((text, index) => !Object.is(values[index], Number(text)))).toEqual([]);
  for (const line of ['1-2', '1.2.3', '-', '.', '1e', '1,,2', ',1', '1,5 2,5', '1,5;2', '0x10', '1 nan'])
    expect(scanDecimals(Buffer.from(line), values), line).toBeUndefined();
});

describe('LLRs', () => {
  const llrs = [1.5, -2, 3, -0.25, 5, -6];
  const whole = [1, -2, 3, -128, 127, 0];

  test.each<[string, File, string?]>([
    ['spaces', '1.5 -2 3\n-.25 5 -6e0'],
    ['CSV from Windows', '\ufeff1.5,-2,3\r\n\r\n-0.25, 5, -6,\r\n'],
    ['old line ends', '1.5\t-2\t3\r-0.25\t5\t-6\r'],
    ['decimal commas', '1,5;-2;3\n-0,25;5;-6\n'],
    ['quoted decimal commas', '"1,5",-2,3\n"-0,25",5,-6\n'],
    ['lists', '[[1.5, -2, 3],\n [-0.25, 5, \u22126]]\n'],
    ['a title and comments', 'Capture 7 of the day\na,b,c\n1.5,-2,3 # first\n% note\n-0.25,5,-6\n'],
    ['pandas', ',0,1,2\n0,1.5,-2,3\n1,-0.25,5,-6\n'],
    ['a column', llrs.join('\n')],
    ['UTF-16', Buffer.from('\ufeff1.5 -2 3\r\n-0.25 5 -6\r\n', 'utf16le')],
    ['npy', npy('<f4', '2, 3', Float32Array.from(llrs))],
    ['flat npy', npy('<f8', '6,', Float64Array.from(llrs))],
    ['npy in Fortran order', npy('<f8', '2, 3', Float64Array.of(1.5, -0.25, -2, 5, 3, -6), true)],
    ['float32', new Uint8Array(Float32Array.from(llrs).buffer), 'float32'],
    ['float64', new Uint8Array(Float64Array.from(llrs).buffer), 'float64'],
  ])('%s', async (_name, file, format) => {
    expect((await read('LLR', 3, file, format)).values).toEqual(llrs);
  });

  test('integers are signed, infinity is allowed, and skipped lines are named', async () => {
    expect((await read('LLR', 3, new Uint8Array(Int8Array.from(whole).buffer), 'int8')).values).toEqual(
      whole,
    );
    expect((await read('LLR', 3, new Uint8Array(Int16Array.from(whole).buffer), 'int16')).values).toEqual(
      whole,
    );
    expect(await read('LLR', 3, 'x y z\nInf -inf 0')).toEqual({
      values: [Infinity, -Infinity, 0],
      reading: 'read as LLRs in text; skipped line 1 (a title or headings)',
    });
  });

  test.each<[File, string, string?]>([
    ['1 2 3\r\n\r\n1 2\r\n', '3: found 2 LLRs; wanted 3'],
    ['1 2 3\n1 2 3 4', '2: found 4 LLRs; wanted 3'],
    ['1 2 3\n1 nan 3', '2: found "nan" as LLR 2'],
    ['1 2 3\nlost this frame\n1 2 3', '2: found "lost" as LLR 1'],
    ['1+2j 2+1j 3+0j\n1 2 3', '1: found "1+2j" as LLR 1'],
    ['0110100\n', '1: found "0110100", which are bits'],
    ['1 2 3', 'this is no npy file', 'npy'],
    ['1,(2),3', '1: found "(2)" as LLR 2'],
    ['1,2,3\n1,,2,3', '2: cell 2 is empty'],
    ['1 2 3\n1,5 2', '2: found 2 LLRs'],
    ['1\n2\n3\n4\n', '4: the last frame has 1 LLR, at one a line; wanted 3'],
    ['# nothing\n', '-: the file holds no LLRs'],
    [new Uint8Array(12), '-: this is neither text nor npy'],
    [new Uint8Array(7), '-: found 7 LLRs, which are 2 frames and 1 more; wanted 3', 'int8'],
    [new Uint8Array(13), '-: found 13 bytes', 'float32'],
    [
      new Uint8Array(Float32Array.of(1, 2, 3, 4, NaN, 6).buffer),
      '-: found NaN as LLR 2 of frame 2',
      'float32',
    ],
    [npy('<f4', '3, 2', new Float32Array(6)), 'a frame has 2 LLRs; wanted 3; save the transpose'],
    [npy('<f4', '3, 3', new Float32Array(6)), 'cut short'],
    [npy('<f4', '1, 3', new Float32Array(6)), 'more data follows'],
    [npy('<c8', '1, 3', new Float32Array(6)), 'type is c8'],
    [npy('<f4', '1, 3', new Float32Array(3)), 'this is an npy file', 'float32'],
  ])('mistake %#', async (file, message, format) => {
    expect((await read('LLR', 3, file, format)).error).toContain(message);
  });
});

describe('messages', () => {
  const bits = [...'10110000110000000001'].map(Number);

  test.each<[File, string?]>([
    ['1011000011\n0000000001\n'],
    ['message\n1,0,1,1,0,0,0,0,1,1\r\n00000 00001 # last'],
    [
      `${bits
        .slice(0, 10)
        .map((bit) => bit.toExponential(3))
        .join(' ')}\n${bits.slice(10).map(Boolean)}`,
    ],
    [bits.join('\n')],
    ['b0c\n004'],
    ['0xB0 0xC0\n0x0040'],
    ['b0c0\n0040', 'hex'],
    [npy('|b1', '2, 10', Uint8Array.from(bits))],
  ])('form %#', async (file, format) => {
    expect((await read('bit', 10, file, format)).values).toEqual(bits);
  });

  test.each<[File, string, string?]>([
    ['1011000011\n101100001\n', '2: found 9 bits; wanted 10'],
    ['10110x0011\n1011000011\n', '1: found "x" as bit 6'],
    ['1011020011\n', '1: found "2" as bit 6'],
    ['100\n', '1: found 3 bits; wanted 10. If they are hexadecimal'],
    ['b0c\nb0c00\n', '2: found 5 hexadecimal digits, or 20 bits; wanted 10, or 3 or 4 digits'],
    ['2c3\n', '1: bit 11 is 1'],
    ['b0c\n', '1: found "b" as bit 1', 'bits'],
    [npy('|u1', '10,', new Uint8Array(10).fill(2)), 'found 2 as bit 1 of frame 1'],
  ])('mistake %#', async (file, message, format) => {
    expect((await read('bit', 10, file, format)).error).toContain(message);
  });
});
