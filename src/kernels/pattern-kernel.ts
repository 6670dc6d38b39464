/** Decodes one received word of all zeros again and again, each time with a few of its values changed. */
import { type ChangeList, ChangeListKernel } from './change-list.js';
import {
  type DecoderDescription,
  type DecoderPorts,
  FLOAT_TIE_BIAS,
  placeDecoder,
} from './decoder-kernel.js';
import { addFrameLoop, type RunBatch } from './frame-loop.js';
import type { Target } from './target.js';
import { and, call, load, ne, or } from './tree.js';

export interface PatternDescription extends DecoderDescription {
  /** Set if a posterior of 0 decides 1 rather than 0. */
  tiesAreOnes: boolean;
}

/** The caller fills `channel` once. A frame's `errors` are 1 if it ends in anything but the zero word, else 0. */
export interface PatternKernel extends DecoderPorts {
  changes: ChangeList;
  run: RunBatch;
}

export async function compilePatternDecoder(
  description: PatternDescription,
  target: Target,
): Promise<PatternKernel> {
  const { tiesAreOnes } = description;
  const { module, lanes, columns, ports, slots, bind } = placeDecoder(description, {
    target,
    breaksTies: tiesAreOnes,
  });
  const isColumn = module.data(lanes.mask(new Uint8Array(columns).fill(1)));
  module.define('hasOnes', ['i32'], (code, slot) => {
    const found = code.hold(lanes.splat(code, 0));
    code.call('extract', slot);
    code.eachVector(columns * lanes.bytes, (index) =>
      code.assign(
        found,
        or(found, and(lanes.isNegative(code, load(ports.output, index)), load(isColumn, index))),
      ),
    );
    return ne(lanes.signBits(found), 0);
  });
  const changes = new ChangeListKernel(module, lanes, columns);
  const bindLoop = addFrameLoop(module, {
    slots,
    start(code, frame, slot) {
      changes.exchange(code, frame, ports.channel, 0);
      code.call('start', slot);
      changes.exchange(code, frame, ports.channel, 0);
    },
    finish(code, _frame, slot, isCodeword) {
      const errors = code.hold(1);
      code.when(isCodeword, () => code.assign(errors, call('i32', 'hasOnes', slot)));
      return errors;
    },
  });
  const instance = await module.instantiate();
  if (tiesAreOnes && ports.bias !== undefined)
    lanes.view(instance, ports.bias, columns).fill(lanes.isFloat ? FLOAT_TIE_BIAS : -1);
  return { ...bind(instance), changes: changes.bind(instance), run: bindLoop(instance) };
}
