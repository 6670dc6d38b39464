/**
 * One shift matrix at another circulant size, as standards derive their code lengths. Girth and rank may change.
 */
import { InputError } from '../../support/errors.js';
import { restateInformation } from '../codes/information.js';
import { type Circulant, type Code, createCode } from '../structure/code.js';
import { statedEmbedding } from '../structure/embedding.js';
import { blocksOf, blockSpans, coversWholeBlocks, type Span } from '../structure/spans.js';

/** `modulo` keeps s mod Z, as 5G NR does. `scale` takes s Z / Z0, rounded down, as IEEE 802.16e mostly does. */
export type ResizeMethod = 'modulo' | 'scale';

/** The same shift matrix with another circulant size. */
export function resizeCode(code: Code, size: number, method: ResizeMethod = 'modulo'): Code {
  if (statedEmbedding(code))
    throw new InputError(
      "a code of DVB's shape has no shifts to keep; lift it again with shape: dvb",
      'from',
    );
  const old = code.circulantSize;
  if (!coversWholeBlocks([...code.punctured, ...code.shortened, ...code.repeated], old))
    throw new InputError('this code punctures, shortens or repeats part of a block; resize it first', 'from');
  const blockRows = code.blockRows.map((blocks, row) => {
    const changed = blocks.map(([column, shift]): Circulant => [
      column,
      method === 'modulo' ? shift % size : Math.floor((shift * size) / old),
    ]);
    if (new Set(changed.map(String)).size === changed.length) return changed;
    throw new InputError(
      `at size ${size}, two shifts in a block of row ${row} become equal and cancel`,
      'size',
    );
  });
  const scaled = (spans: Span[]): Span[] => spans.flatMap((span) => blockSpans(blocksOf([span], old), size));
  const resized = {
    ...createCode(size, code.blockColumns, blockRows),
    prelift: code.prelift,
    members: code.members,
    pruningOrder: code.pruningOrder,
    coupling: code.coupling,
    punctured: scaled(code.punctured),
    shortened: scaled(code.shortened),
    repeated: scaled(code.repeated),
    interleaver: code.interleaver,
    firstSent: code.firstSent && Math.floor(code.firstSent / old) * size,
  };
  const information = code.information?.map(([start, end]): Span => [
    Math.round((start * size) / old),
    Math.round((end * size) / old),
  ]);
  return restateInformation(resized, information);
}
