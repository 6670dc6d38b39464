import { expect, test } from 'vitest';
import { lowestSlot, SlotScheduler } from '../../../src/coding/decoders/slots.js';
import { range } from '../../../src/support/lists.js';

const LIMIT = 6;
/** After how many iterations each frame is a codeword. */
const needs = range(0, 40).map((frame) => 1 + ((frame * frame + frame) % 11));

test.each([
  [1, true],
  [4, true],
  [16, true],
  [4, false],
])('each frame gets its own iterations in %i slots, early stop %s', (slots, earlyStop) => {
  const left = new Array<number>(slots).fill(0);
  const unsatisfied = () => left.reduce((mask, count, slot) => mask | (Number(count > 0) << slot), 0);
  const advance = (most: number, watched: number) => {
    for (let ran = 1; ; ran++) {
      for (const slot of left.keys()) left[slot]--;
      if (ran >= most || (watched & ~unsatisfied()) !== 0) return ran;
    }
  };
  const scheduler = new SlotScheduler({ slots, advance, unsatisfied }, { iterations: LIMIT, earlyStop });
  const frameOfSlot: number[] = [];
  const outcomes: [number, boolean][] = [];
  const collect = () => {
    for (let ended = scheduler.advance(); ended !== 0; ended &= ended - 1) {
      const slot = lowestSlot(ended);
      outcomes[frameOfSlot[slot]] = [scheduler.iterations(slot), scheduler.isCodeword(slot)];
    }
  };
  for (const [frame, need] of needs.entries()) {
    while (scheduler.free === 0) collect();
    const slot = lowestSlot(scheduler.free);
    left[slot] = need;
    frameOfSlot[slot] = frame;
    scheduler.occupy(slot);
  }
  while (!scheduler.isIdle) collect();
  expect(outcomes).toEqual(needs.map((need) => [earlyStop ? Math.min(need, LIMIT) : LIMIT, need <= LIMIT]));
});
