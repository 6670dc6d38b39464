/**
 * MAT files of level 5, which MATLAB writes for versions 6 and 7, and Octave and SciPy too. After a header of 128 bytes
 * come elements, each a type, a length and data padded to 8 bytes. An array is an element whose data are elements:
 * flags, sizes, name, and the entries by columns. Version 7 compresses each array with zlib.
 */
import { FileError } from '../../support/errors.js';
import { asciiOf, damaged, numbersOf, productOf, viewOf } from './binary-numbers.js';
import { unzlibbed } from './compressed.js';
import {
  compressedEntries,
  denseVariable,
  sparseVariable,
  type Variable,
  type Variables,
} from './contents.js';

const HEADER_BYTES = 128;
const [ARRAY, COMPRESSED] = [14, 15];
const numberTypes: Record<number, string | undefined> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
};

/** An array's class is the low byte of its flags. Those from 6 to 15 are numbers. */
const [STRUCT_CLASS, SPARSE_CLASS, LAST_NUMBER_CLASS] = [2, 5, 15];
const [LOGICAL_FLAG, COMPLEX_FLAG] = [0x200, 0x800];

interface Element {
  type: number;
  data: Uint8Array;
}

function elementsOf(bytes: Uint8Array, isLittleEndian: boolean): Element[] {
  const view = viewOf(bytes);
  const elements: Element[] = [];
  let at = 0;
  while (at + 8 <= bytes.length) {
    const tag = view.getUint32(at, isLittleEndian);
    // Up to 4 bytes of data may share their 8 bytes with a short type and length.
    const isSmall = tag >>> 16 !== 0;
    const start = at + (isSmall ? 4 : 8);
    const length = isSmall ? tag >>> 16 : view.getUint32(at + 4, isLittleEndian);
    if (start + length > bytes.length) throw damaged('MAT');
    elements.push({ type: tag & 0xffff, data: bytes.subarray(start, start + length) });
    at = isSmall ? at + 8 : start + (tag === COMPRESSED ? length : 8 * Math.ceil(length / 8));
  }
  return elements;
}

class ArrayReader {
  constructor(private readonly isLittleEndian: boolean) {}

  /** The numeric arrays that an element holds. Those in a struct are named as MATLAB writes them, such as code.H. */
  variablesOf({ type, data }: Element, path?: string): Variable[] {
    if (type === COMPRESSED && path === undefined)
      return elementsOf(unzlibbed(data, 'MAT'), this.isLittleEndian).flatMap((each) =>
        this.arrayVariables(each),
      );
    return this.arrayVariables({ type, data }, path);
  }

  private arrayVariables({ type, data }: Element, path?: string): Variable[] {
    if (type !== ARRAY) throw damaged('MAT');
    if (data.length === 0) return [];
    const [flagElement, sizes, nameElement, ...parts] = elementsOf(data, this.isLittleEndian);
    const [flags] = this.numbers(flagElement);
    const kind = flags & 0xff;
    const isNumeric = kind >= SPARSE_CLASS && kind <= LAST_NUMBER_CLASS && (flags & COMPLEX_FLAG) === 0;
    if (!isNumeric && kind !== STRUCT_CLASS) return [];
    const shape = [...this.numbers(sizes)];
    if (!nameElement) throw damaged('MAT');
    const name = path ?? asciiOf(nameElement.data);
    if (kind === STRUCT_CLASS) return productOf(shape) === 1 ? this.fields(name, parts) : [];
    // Octave gives a logical sparse matrix the class of its bytes, so there only the three parts tell.
    if (kind === SPARSE_CLASS || parts.length === 3)
      return [this.sparse(name, shape, parts, (flags & LOGICAL_FLAG) !== 0)];
    const values = this.numbers(parts[0]);
    if (values.length !== productOf(shape)) throw damaged('MAT');
    // The nameless array at the end of a file belongs to MATLAB's objects.
    return name === '' ? [] : [denseVariable(name, shape, values, 'columns')];
  }

  private fields(name: string, [nameLength, names, ...fields]: Element[]): Variable[] {
    const [width] = this.numbers(nameLength);
    return fields.flatMap((field, index) => {
      const [fieldName] = asciiOf(names.data.subarray(index * width, (index + 1) * width)).split('\0');
      return this.variablesOf(field, `${name}.${fieldName}`);
    });
  }

  private sparse(
    name: string,
    shape: number[],
    [rows, starts, entries]: Element[],
    isLogical: boolean,
  ): Variable {
    const columnStarts = this.numbers(starts);
    if (columnStarts.length !== shape[1] + 1 || !entries) throw damaged('MAT');
    // MATLAB writes a byte for each logical entry, whatever type it names.
    const isBytes = isLogical && entries.data.length < 8 * columnStarts[shape[1]];
    const values = isBytes ? entries.data : this.numbers(entries);
    return sparseVariable(
      name,
      [],
      shape,
      compressedEntries(columnStarts, this.numbers(rows), values, 'columns'),
    );
  }

  private numbers(element: Element | undefined): Float64Array {
    const values = element && numbersOf(element.data, numberTypes[element.type] ?? '', this.isLittleEndian);
    if (!values) throw damaged('MAT');
    return values;
  }
}

export function matVariables(bytes: Uint8Array): Variables {
  if (asciiOf(bytes.subarray(0, 10)) === 'MATLAB 7.3')
    throw new FileError(
      "a MAT file of version 7.3 is not read; in MATLAB, write it again with save('code.mat', 'H', '-v7')",
    );
  const byteOrder = asciiOf(bytes.subarray(HEADER_BYTES - 2, HEADER_BYTES));
  if (byteOrder !== 'IM' && byteOrder !== 'MI') throw damaged('MAT');
  const reader = new ArrayReader(byteOrder === 'IM');
  const elements = elementsOf(bytes.subarray(HEADER_BYTES), byteOrder === 'IM');
  return {
    kind: 'variables',
    variables: elements.flatMap((element) => reader.variablesOf(element)),
    lines: [],
  };
}
