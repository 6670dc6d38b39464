/**
 * The QPSK modes of DVB-S2 against the Es/N0 that the standard requires. Its figures are for a packet error rate of
 * 1e-7 after the BCH decoder, with 50 iterations. The waterfall of these long codes is steep, so the LDPC decoder alone
 * must pass FER 1e-2 and 1e-3 a little below each figure.
 */
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { normalTail } from '../../src/coding/statistics.js';
import type { CurvePoint } from '../../src/index.js';
import { Project, specOf } from '../support/project.js';
import { isThorough } from '../support/thorough.js';
import { readReference } from './folder.js';

const MOST_DB_BELOW = 0.3;
/** 400 frames without an error put the FER below 1e-2 with confidence. Ten times as many measure 1e-3. */
const FRAMES = isThorough ? 4000 : 400;

const table: Record<string, string>[] = parse(readReference('standards/dvb/required-esn0.csv'), {
  columns: true,
});
const qpskModes = table.filter(({ modulation }) => modulation === 'QPSK');
const modes = qpskModes.filter(({ rate }) => isThorough || ['1/2', '3/4', '9/10'].includes(rate));

/**
 * This one code has 360 codewords of weight 9, each with 2 information bits, so no decoder reaches FER 1e-3 at the
 * standard's figure; the BCH code mends those frames. Every failure must be such a word, and they must come as often as
 * the union bound says.
 */
function expectFloorOfLightWords(point: CurvePoint, esn0Db: number) {
  const floor = 360 * normalTail(Math.sqrt(9 * 10 ** (esn0Db / 10)));
  expect([point.undetectedErrors, point.bitErrors]).toEqual([point.frameErrors, 2 * point.frameErrors]);
  expect(point.ferLow).toBeLessThan(floor);
  expect(point.ferHigh).toBeGreaterThan(floor);
  expect(point.ferHigh).toBeLessThan(1e-2);
}

test('the table has 11 QPSK modes', () => expect(qpskModes).toHaveLength(11));

test.each(modes)('QPSK $rate decodes at $esn0_db dB, and not far below', async ({ rate, n, k, esn0_db }) => {
  const required = Number(esn0_db);
  const below = Number((required - MOST_DB_BELOW).toFixed(2));
  const curve = {
    use: 'simulate',
    from: 'code',
    channel: { modulation: 'qpsk', esn0Db: [below, required] },
    decoder: { rule: 'sum-product', schedule: 'flooding', iterations: 50 },
    stop: { frameErrors: 8, maxFrames: FRAMES },
  };
  const spec = specOf(
    `code: { use: standard, name: dvb-s2, n: ${n}, rate: ${rate} }`,
    `curve: ${JSON.stringify(curve)}`,
  );
  const { code, stderr, steps } = await new Project({ 'spec.yaml': spec }).build();
  expect([code, steps.curve?.result.k], stderr).toEqual([0, Number(k)]);
  const [low, high] = steps.curve.result.points;
  const counts = [low, high].map(
    ({ frameErrors, frames, esn0Db }) => `${frameErrors}/${frames} at ${esn0Db} dB`,
  );
  console.log(`QPSK ${rate}: ${counts.join(', ')}`);
  expect(low.ferLow).toBeGreaterThan(1e-2);
  if (rate === '2/3') return expectFloorOfLightWords(high, required);
  expect(high.ferHigh).toBeLessThan(1e-2);
  expect(high.fer).toBeLessThanOrEqual(1e-3);
});
