import { expect, test } from 'vitest';
import { choosePruning, protographOf, standardCode } from '../../src/index.js';

test("pruning 802.11n at rate 1/2 reaches Wei's threshold with a beam of 8, and not with 1", async () => {
  const base = protographOf(standardCode({ name: 'wifi', n: 1944, rate: '1/2' }));
  expect((await choosePruning(base, { shorten: 4, puncture: 4, beam: 8 })).ebn0Db).toBeCloseTo(0.455, 2);
  expect((await choosePruning(base, { shorten: 4, puncture: 4, beam: 1 })).ebn0Db).toBeCloseTo(0.483, 2);
});
