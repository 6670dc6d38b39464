/** What the headings of a curve's table say: the quantity in each column, and its unit. */
import { FileError } from '../../support/errors.js';
import { type DataLine, quoted } from '../text.js';

/** Each field's headings, in lower case and with letters and digits alone. */
const usualHeadings = {
  ebn0Db: /^ebn[0o](in)?(db)?s?$/,
  esn0Db: /^esn[0o](in)?(db)?s?$/,
  probability: /^(p|ep|((crossover|erasure)?prob(ability)?))$/,
  frames: /^(num(ber)?(of)?|n|total)?(fra|frames|blocks|codewords|packets)$/,
  frameErrors: /^(num(ber)?(of)?|n|total)?(fe|(frame|block|word|codeword|packet)er(rs?|rors)?)$/,
  fer: /^(fer|bler|wer|cer|per|(frame|block|word|codeword|packet)errorrat(e|io))$/,
  ber: /^(ber|biterrorrat(e|io))$/,
};

export type Field = keyof typeof usualHeadings;
export const curveFields = Object.keys(usualHeadings) as Field[];
export const curveAxes = ['ebn0Db', 'esn0Db', 'probability'] as const;

/** For a field whose heading is not a usual one: that heading, or the number of its column, from 1. */
export type NamedColumns = Partial<Record<Field, string | number>>;

export function usesNumbers(named: NamedColumns): boolean {
  return Object.values(named).some((column) => typeof column === 'number');
}

export interface Column {
  field: Field;
  at: number;
  /** The power of ten of its unit: -2 for percent. */
  exponent: number;
}

const units: [pattern: RegExp, exponent: number][] = [
  [/(?:\bin )?(?:%|(?<![a-z])(?:per ?cent(?:age)?|pct)\b)/i, -2],
  [/(?:\bin )?(?:‰|per ?mille)/i, -3],
  [/(?:\bin )?(?<![a-z])ppm\b/i, -6],
];

function plainHeading(heading: string): string {
  const bare = units.reduce((text, [pattern]) => text.replace(pattern, ''), heading);
  return bare
    .toLowerCase()
    .replace(/\\(?:mathrm|text|rm)/g, '')
    .replaceAll('₀', '0')
    .replace(/[^a-z0-9]/g, '');
}

function fieldOf(heading: string): Field | undefined {
  return curveFields.find((field) => usualHeadings[field].test(plainHeading(heading)));
}

/** How many cells name a quantity that we know, or one that the user has named. */
export function knownHeadings(cells: string[], named: NamedColumns): number {
  return cells.filter((cell) => fieldOf(cell) !== undefined || Object.values(named).includes(cell)).length;
}

function exponentOf(field: Field, heading: string, line: number): number {
  if (/\blin(ear)?\b|log|[x×*] ?10\b|1e-?\d|10\^/i.test(heading))
    throw new FileError(
      `the unit of ${quoted(heading)} is not read; give an SNR in dB, and a rate as a fraction or in percent`,
      line,
    );
  const isRate = field === 'fer' || field === 'ber' || field === 'probability';
  return (isRate && units.find(([pattern]) => pattern.test(heading))?.[1]) || 0;
}

/** PER and CER may stand beside the FER for something else, so they count only in its absence. */
function usualPlaces(field: Field, headings: string[], isTaken: (at: number) => boolean): number[] {
  const places = [...headings.keys()].filter((at) => fieldOf(headings[at]) === field && !isTaken(at));
  const surer = places.filter((at) => !/^(per|cer|packet|codewords)/.test(plainHeading(headings[at])));
  return surer.length > 0 ? surer : places;
}

export function columnsOf({ number, fields: headings }: DataLine, named: NamedColumns): Column[] {
  const fail = (what: string): never => {
    throw new FileError(
      `${what} among the headings ${headings.filter(Boolean).join(', ')}; name one in \`columns\``,
      number,
    );
  };
  const placesOf = (wanted: string | number): number[] =>
    [...headings.keys()].filter((at) =>
      typeof wanted === 'number' ? at + 1 === wanted : headings[at] === wanted,
    );
  const taken = Object.values(named).flatMap(placesOf);
  if (new Set(taken).size < taken.length)
    throw new FileError('`columns` names one column for two fields', number);
  const columns = curveFields.flatMap((field): Column[] => {
    const wanted = named[field];
    const places =
      wanted === undefined ? usualPlaces(field, headings, (at) => taken.includes(at)) : placesOf(wanted);
    if (places.length > 1) fail(`there is more than one ${field}`);
    if (typeof wanted === 'number' && places.length === 0)
      throw new FileError(
        `\`columns\` asks for column ${wanted}, but the table has ${headings.length}, counted from 1`,
        number,
      );
    if (typeof wanted === 'string' && places.length === 0) fail(`there is no ${quoted(wanted)}`);
    return places.map((at) => ({ field, at, exponent: exponentOf(field, headings[at], number) }));
  });
  const has = (wanted: Field): boolean => columns.some(({ field }) => field === wanted);
  if (!curveAxes.some(has)) fail('there is no ebn0Db, esn0Db or probability');
  if (!has('fer') && !has('ber') && !(has('frames') && has('frameErrors'))) fail('there is no fer or ber');
  return columns;
}
