/** What a matrix reader takes as `format` and `entries`. The command line offers them without loading the readers. */
export const readableFormats = [
  'alist',
  'qc',
  'mtx',
  'table',
  'nonbinary-alist',
  'generator',
  'generator-hex',
  'dvb',
] as const;
export const entryKinds = ['shifts', 'bits', 'ones', 'row-lists'] as const;

export const messageFormats = ['bits', 'hex', 'npy'] as const;
export type MessageFormat = (typeof messageFormats)[number];

export const llrFormats = ['text', 'csv', 'npy', 'float32', 'float64', 'int8', 'int16'] as const;
export type LlrFormat = (typeof llrFormats)[number];
