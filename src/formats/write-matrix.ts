import { type AnyCode, classify, classifyByRows } from '../coding/codes/kinds.js';
import { systematicImage } from '../coding/codes/nonbinary-encoder.js';
import { type NonbinaryCode, symbolBits } from '../coding/codes/nonbinary.js';
import type { Code } from '../coding/structure/code.js';
import { statedEmbedding } from '../coding/structure/embedding.js';
import { type Span, spanLength } from '../coding/structure/spans.js';
import { InputError } from '../support/errors.js';
import { addressTableWriter } from './address-table.js';
import { alistWriter } from './alist.js';
import { csvWriter } from './block-shifts.js';
import { cWriter } from './c-header.js';
import { generatorHexWriter, generatorWriter } from './generator.js';
import { areFirstColumns, informationBitsOf, spansText } from './information-bits.js';
import { matlabWriter } from './matlab-script.js';
import { matrixMarketWriter } from './matrix-market.js';
import { writeNonbinaryAlist } from './nonbinary-alist.js';
import { npzWriter } from './npz.js';
import { qcWriter } from './qc.js';
import { systemVerilogWriter } from './systemverilog.js';
import { applicable, EXPORT_VERSION, type Heading, roles, type Writer } from './writing.js';

const writers = {
  alist: alistWriter,
  qc: qcWriter,
  mtx: matrixMarketWriter,
  csv: csvWriter,
  matlab: matlabWriter,
  npz: npzWriter,
  c: cWriter,
  systemverilog: systemVerilogWriter,
  generator: generatorWriter,
  'generator-hex': generatorHexWriter,
  dvb: addressTableWriter,
} satisfies Record<string, Writer>;

export type MatrixFormat = keyof typeof writers;
export const matrixFormats = Object.keys(writers) as MatrixFormat[];

export interface WriteOptions {
  /** The identifiers in source code are made from it. Default "code". */
  name?: string;
  /** Goes into a comment, where the format has them. */
  title?: string;
}

function identifierOf(name: string): string {
  return name.replace(/\W/g, '_').replace(/^(?![A-Za-z])/, 'code_');
}

/** In quotes and with escapes, no title can end its comment, join the next line to it, or be a directive. */
function titleComment(title: string): string {
  const escaped = (character: string): string =>
    `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `Title: ${JSON.stringify(title).replace(/[^ -~]|[*`]|\?(?=\?)/g, escaped)}`;
}

/** Beside its alist, a nonbinary code is written as its binary image, which has no shifts. */
const nonbinaryFormats: MatrixFormat[] = ['alist', 'mtx', 'npz', 'generator', 'generator-hex'];

export function checkNonbinaryFormat(format: MatrixFormat): void {
  if (!nonbinaryFormats.includes(format))
    throw new InputError(
      `${format} cannot hold a nonbinary code; allowed: ${nonbinaryFormats.join(', ')}`,
      'formats',
    );
}

function headingOf({ name = 'code', title }: WriteOptions, information: Heading['information']): Heading {
  const comments = [
    ...(title === undefined ? [] : [titleComment(title)]),
    `An LDPC parity-check matrix from ldpc-forge, format version ${EXPORT_VERSION}.`,
  ];
  return { identifier: identifierOf(name), comments, information };
}

export function writeMatrix(code: AnyCode, format: 'npz', options?: WriteOptions): Uint8Array;
export function writeMatrix(
  code: AnyCode,
  format: Exclude<MatrixFormat, 'npz'>,
  options?: WriteOptions,
): string;
export function writeMatrix(code: AnyCode, format: MatrixFormat, options?: WriteOptions): string | Uint8Array;
export function writeMatrix(
  anyCode: AnyCode,
  format: MatrixFormat,
  options: WriteOptions = {},
): string | Uint8Array {
  const { kind, code } = classifyByRows(anyCode);
  if (kind !== 'nonbinary')
    return writers[format].write(
      code,
      headingOf(options, () => informationBitsOf(code)),
    );
  checkNonbinaryFormat(format);
  return format === 'alist' ? writeNonbinaryAlist(code) : writeMatrix(systematicImage(code), format, options);
}

/** MATLAB runs a script only if its name is an identifier. */
export function fileNameOf(name: string, format: MatrixFormat): string {
  return (format === 'matlab' ? identifierOf(name) : name) + writers[format].ending;
}

export function formatOfFileName(fileName: string): MatrixFormat | undefined {
  return matrixFormats.find((format) => fileName.toLowerCase().endsWith(writers[format].ending));
}

/** What the file does not say about the bits and the checks. */
function losses(code: Code, format: MatrixFormat, isInformationLost: boolean): string[] {
  const { marks, isGenerator, holdsHiddenLayers } = writers[format];
  const hiddenSize = isGenerator || holdsHiddenLayers ? undefined : statedEmbedding(code)?.circulantSize;
  const lost: string[] = roles.filter((role) => code[role].length > 0 && !marks.includes(role));
  if (isInformationLost) lost.push('information');
  return applicable([
    lost.length > 0 && `${format} cannot mark the ${lost.join(' and ')} bits`,
    classify(code).kind === 'generalized' &&
      !isGenerator &&
      `${format} holds the parity rows, but not the nodes that they form`,
    hiddenSize !== undefined &&
      `${format} does not state the circulant size, ${hiddenSize}; import it with that size for a layered decoder to take the same layers`,
  ]);
}

function placeWarnings(information: Span[] | undefined, unit: string): string[] {
  if (!information)
    return [`the matrix is beyond the limits of elimination, so no file lists its information ${unit}`];
  if (areFirstColumns(information)) return [];
  return [
    `the information ${unit} are not the first ${spanLength(information)} columns, but ${spansText(information)}, counted from 0`,
  ];
}

export interface Exported {
  /** One for each format. */
  contents: (string | Uint8Array)[];
  /** In symbols, for a nonbinary code. Undefined, with a warning, if they could not be found. */
  informationBits?: Span[];
  warnings: string[];
}

/**
 * The first k columns go without saying in an alist, whose strictest readers take nothing after the matrix.
 * Any other information bits are stated there too.
 */
function exportBinary(code: Code, formats: MatrixFormat[], options: WriteOptions): Exported {
  const informationBits = informationBitsOf(code);
  const areFirst = areFirstColumns(informationBits ?? []);
  const stated = areFirst ? code : { ...code, information: informationBits };
  const heading = headingOf(options, () => informationBits);
  const warnings = formats.flatMap((format) => [
    ...losses(code, format, !areFirst && !writers[format].holdsInformation(code)),
    ...(writers[format].warnings?.(code, heading) ?? []),
  ]);
  return {
    contents: formats.map((format) => writers[format].write(stated, heading)),
    informationBits,
    warnings: [...placeWarnings(informationBits, 'bits'), ...warnings],
  };
}

function exportNonbinary(code: NonbinaryCode, formats: MatrixFormat[], options: WriteOptions): Exported {
  formats.forEach(checkNonbinaryFormat);
  const image = systematicImage(code);
  const bits = symbolBits(code.q);
  const symbols = informationBitsOf(image)?.map(([start, end]): Span => [start / bits, end / bits]);
  const heading = headingOf(options, () => informationBitsOf(image));
  const warningsOf = (format: MatrixFormat): string[] => {
    const isOverField = format === 'alist';
    const isInformationHeld = !isOverField && writers[format].holdsInformation(image);
    return [
      ...(isOverField ? [] : [`${format} holds the binary image`]),
      ...losses(code.pattern, format, !areFirstColumns(symbols ?? []) && !isInformationHeld),
      ...(writers[format].warnings?.(isOverField ? code.pattern : image, heading) ?? []),
    ];
  };
  return {
    contents: formats.map((format) => writeMatrix(format === 'alist' ? code : image, format, options)),
    informationBits: symbols,
    warnings: [...placeWarnings(symbols, 'symbols'), ...formats.flatMap(warningsOf)],
  };
}

/** The files, with what their readers will not learn about the code, or may get wrong. */
export function exportMatrix(
  anyCode: AnyCode,
  formats: MatrixFormat[],
  options: WriteOptions = {},
): Exported {
  const { kind, code } = classify(anyCode);
  return kind === 'nonbinary'
    ? exportNonbinary(code, formats, options)
    : exportBinary(code, formats, options);
}
