/** A compressed sparse row matrix as `scipy.sparse.save_npz` writes it, with further arrays that SciPy passes over. */
import { strToU8, zipSync } from 'fflate';
import { type Code, columnCount, expandRows, rowCount } from '../coding/structure/code.js';
import { positionsOf } from '../coding/structure/spans.js';
import { packLists } from '../coding/structure/tanner.js';
import { EXPORT_VERSION, type Heading, roles, type Writer } from './writing.js';

const NPY_PREFIX = [0x93, ...strToU8('NUMPY'), 1, 0];

/** Version 1.0 of NumPy's format, whose header is padded to a multiple of 64 bytes. */
function npy(type: string, shape: string, data: Uint8Array): Uint8Array {
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': ${shape}, }`;
  const header = [...NPY_PREFIX, 118, 0, ...strToU8(`${fields.padEnd(117)}\n`)];
  const bytes = new Uint8Array(header.length + data.length);
  bytes.set(header);
  bytes.set(data, header.length);
  return bytes;
}

function integers(values: ArrayLike<number>, shape: string = `(${values.length},)`): Uint8Array {
  const data = new DataView(new ArrayBuffer(4 * values.length));
  for (let index = 0; index < values.length; index++) data.setInt32(4 * index, values[index], true);
  return npy('<i4', shape, new Uint8Array(data.buffer));
}

function writeNpz(code: Code, { information }: Heading): Uint8Array {
  const { starts, items } = packLists(expandRows(code));
  const arrays = {
    format: npy('|S3', '()', strToU8('csr')),
    shape: integers([rowCount(code), columnCount(code)]),
    indptr: integers(starts),
    indices: integers(items),
    data: npy('|u1', `(${items.length},)`, new Uint8Array(items.length).fill(1)),
    circulant_size: integers([code.circulantSize], '()'),
    punctured: integers(positionsOf(code.punctured)),
    shortened: integers(positionsOf(code.shortened)),
    repeated: integers(positionsOf(code.repeated)),
    information_bits: integers(positionsOf(information() ?? [])),
    format_version: integers([EXPORT_VERSION], '()'),
  };
  // A zip file stores local time, so a fixed local date gives the same bytes in every zone.
  return zipSync(Object.fromEntries(Object.entries(arrays).map(([name, bytes]) => [`${name}.npy`, bytes])), {
    mtime: new Date(2000, 0, 1),
  });
}

export const npzWriter: Writer = {
  ending: '.npz',
  marks: roles,
  holdsInformation: () => true,
  write: writeNpz,
};
