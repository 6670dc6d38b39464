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
