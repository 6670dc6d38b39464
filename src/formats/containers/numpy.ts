/**
 * NumPy's npy format, which is a Python dictionary with type, order and shape and then the raw entries, and npz, a zip
 * file of such arrays. SciPy stores a sparse matrix as several of them. The npy packages for Node read neither the
 * byte string that names SciPy's layout nor big-endian numbers.
 */
import { FileError } from '../../support/errors.js';
import { asciiOf, damaged, numbersOf, productOf, viewOf } from './binary-numbers.js';
import {
  compressedEntries,
  denseVariable,
  type SparseEntry,
  sparseVariable,
  type Variable,
  type Variables,
} from './contents.js';

export interface NpyHeader {
  type: string;
  isLittleEndian: boolean;
  shape: number[];
  order: 'rows' | 'columns';
  dataStart: number;
}

interface NumpyArray extends NpyHeader {
  data: Uint8Array;
  /** Undefined if its entries are no real numbers. */
  values?: Float64Array;
}

/** @param bytes The file, or its start. */
export function npyHeader(bytes: Uint8Array): NpyHeader {
  if (bytes.length < 12) throw damaged('NumPy');
  const start = bytes[6] === 1 ? 10 : 12;
  const end = start + (bytes[6] === 1 ? viewOf(bytes).getUint16(8, true) : viewOf(bytes).getUint32(8, true));
  const header = asciiOf(bytes.subarray(start, end));
  const [, byteOrder, type = 'record'] = /'descr': *'([<>|=])(\w+)'/.exec(header) ?? [];
  const sizes = /'shape': *\(([\dL, ]*)\)/.exec(header)?.[1];
  const isFortran = /'fortran_order': *(True|False)/.exec(header)?.[1];
  if (sizes === undefined || isFortran === undefined) throw damaged('NumPy');
  const shape = sizes.match(/\d+/g)?.map(Number) ?? [];
  const order = isFortran === 'True' ? 'columns' : 'rows';
  return { type, isLittleEndian: byteOrder !== '>', shape, order, dataStart: end };
}

function arrayOf(bytes: Uint8Array): NumpyArray {
  const header = npyHeader(bytes);
  const data = bytes.subarray(header.dataStart);
  const values = numbersOf(data, header.type, header.isLittleEndian);
  if (values && values.length !== productOf(header.shape)) throw damaged('NumPy');
  return { ...header, data, values };
}

export function npyVariables(bytes: Uint8Array): Variables {
  const { type, shape, order, values } = arrayOf(bytes);
  if (!values)
    throw new FileError(
      `the array's type is ${type}; save integers, or write a sparse matrix with scipy.sparse.save_npz`,
    );
  return { kind: 'variables', variables: [denseVariable('', shape, values, order)], lines: [] };
}

const sparseParts = ['format', 'shape', 'data', 'indptr', 'indices', 'row', 'col', 'coords', '_is_array'];

function scipyMatrix(arrays: Map<string, NumpyArray>): Variable {
  const valuesOf = (name: string): Float64Array => {
    const values = arrays.get(name)?.values;
    if (!values) throw damaged('npz');
    return values;
  };
  const layout = asciiOf(arrays.get('format')?.data ?? new Uint8Array()).replaceAll('\0', '');
  const shape = [...valuesOf('shape')];
  const data = valuesOf('data');
  if (layout === 'csr' || layout === 'csc') {
    const starts = valuesOf('indptr');
    if (starts.length !== shape[layout === 'csr' ? 0 : 1] + 1 || starts.at(-1) !== data.length)
      throw damaged('npz');
    return sparseVariable(
      '',
      [],
      shape,
      compressedEntries(starts, valuesOf('indices'), data, layout === 'csr' ? 'rows' : 'columns'),
    );
  }
  if (layout !== 'coo') throw new FileError(`the sparse matrix is stored as ${layout}; save H.tocsr()`);
  const [rows, columns] = arrays.has('coords')
    ? [valuesOf('coords'), valuesOf('coords').subarray(data.length)]
    : [valuesOf('row'), valuesOf('col')];
  return sparseVariable(
    '',
    [],
    shape,
    Array.from(data, (value, at): SparseEntry => [rows[at], columns[at], value]),
  );
}

/** @param files The members of the zip file, by name. */
export function npzVariables(files: Record<string, Uint8Array>): Variables {
  const arrays = new Map(
    Object.entries(files).map(([name, bytes]) => [name.replace(/\.npy$/, ''), arrayOf(bytes)]),
  );
  const isSparse = ['format', 'shape', 'data'].every((name) => arrays.has(name));
  const dense = [...arrays].flatMap(([name, { shape, order, values }]) =>
    values && !(isSparse && sparseParts.includes(name)) ? [denseVariable(name, shape, values, order)] : [],
  );
  const isOwn = isSparse && arrays.has('circulant_size');
  return {
    kind: 'variables',
    variables: isSparse ? [scipyMatrix(arrays), ...dense] : dense,
    lines: [],
    exportVersion: isOwn ? arrays.get('format_version')?.values?.[0] : undefined,
  };
}
