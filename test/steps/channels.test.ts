import { expect, test } from 'vitest';
import { Project } from '../support/project.js';

const spec = `version: 1
params:
  decoder: { rule: offset-min-sum, iterations: 10, quantizer: { bits: 5, step: 0.5 } }
  tables: [[[97, 3], [3, 97]], [[0.85, 0.15], [0.15, 0.85]]]
steps:
  base: { use: protograph, matrix: [[3, 3]] }
  code: { use: standard, name: wifi, n: 648, rate: 3/4 }
  qam: { use: threshold, from: base, channel: { modulation: 16-qam } }
  hard: { use: threshold, from: base, channel: { reads: 1 }, iterations: 100 }
  rough: { use: threshold, from: base, channel: { reads: 1 }, iterations: 100, method: rca }
  judged: { use: threshold, from: base, channel: { transitions: $tables }, decoder: $decoder }
  measured: { use: simulate, from: code, channel: { transitions: $tables }, decoder: $decoder, stop: { maxFrames: 20 }, limits: [capacity] }
  apsk: { use: simulate, from: code, channel: { modulation: 16-apsk, ebn0Db: 9 }, decoder: $decoder, stop: { maxFrames: 20 } }
  limits: { use: simulate, from: code, channel: { modulation: 64-qam, ebn0Db: 9 }, decoder: $decoder, stop: { maxFrames: 20 }, limits: [capacity] }
  snr: { use: required-snr, from: code, each: { channel.reads: [1, 3] }, decoder: $decoder, targetFer: 0.3, frameErrors: 20 }
`;

test('steps take modulations and flash reads, and say what they assumed', async () => {
  const { code, steps, stderr } = await new Project({ 'spec.yaml': spec }).build();
  expect(code, stderr).toBe(0);
  const resultOf = (name: string) => steps[name].result;
  expect(resultOf('qam').rates[0].capacityEbn0Db).toBeCloseTo(2.27, 2);
  expect(resultOf('qam').warnings.join()).toMatch(/that of a random interleaver/);
  expect([resultOf('hard').method, resultOf('hard').warnings]).toEqual(['density-evolution', []]);
  expect(resultOf('rough').warnings.join()).toMatch(/too hopeful/);
  expect(resultOf('judged').rates[0]).toMatchObject({
    probability: 0.03,
    tables: [{ decodes: true }, { decodes: false }],
  });
  expect(resultOf('measured').points).toMatchObject([{ probability: 0.03 }, { probability: 0.15, fer: 1 }]);
  // One minus the binary entropy of 0.03.
  expect(resultOf('measured').limits.capacities[0].bits).toBeCloseTo(0.8056, 4);
  expect(resultOf('apsk')).toMatchObject({ channel: { ringRatios: [2.85] }, points: [{ fer: 0 }] });
  const { receiver, capacity, jointCapacity } = resultOf('limits').limits;
  expect([receiver, capacity.ebn0Db > jointCapacity.ebn0Db]).toEqual(['bit-wise', true]);
  expect(resultOf('snr/channel.reads=1').ebn0Db - resultOf('snr/channel.reads=3').ebn0Db).toBeGreaterThan(
    0.8,
  );
});

test('what cannot work is refused before anything runs, with the reason', async () => {
  const project = new Project({
    'spec.yaml': `version: 1
params: { table: [[9, 1], [2, 8]], decoder: { rule: min-sum } }
steps:
  code: { use: standard, name: wifi, n: 648, rate: 3/4 }
  sets: { use: trapping-sets, from: code, maxSize: 4, maxUnsatisfied: 2 }
  snr: { use: required-snr, from: code, channel: { transitions: $table }, decoder: $decoder, targetFer: 0.1 }
  floor: { use: floor, from: sets, channel: { transitions: $table }, decoder: $decoder }
  curve: { use: simulate, from: code, channel: { transitions: $table, ebn0Db: 3 }, decoder: $decoder }
  ideal: { use: threshold, from: code, channel: { modulation: 8-psk, demapper: max-log }, method: density-evolution }
`,
  });
  const { code, stderr } = await project.run('build', 'spec.yaml');
  expect(code).toBe(2);
  for (const reason of ['has no SNR to vary', 'scrambled: true', 'leave out ebn0Db', 'needs exact LLRs'])
    expect(stderr).toContain(reason);
});
