import { expect, test } from 'vitest';
import { Project, specOf } from '../support/project.js';

const harqSpec = (options: string) =>
  specOf(
    'code: { use: standard, name: nr, k: 60, n: 100 }',
    `link: { use: harq, from: code, decoder: { rule: min-sum, quantizer: { kind: uniform, bits: 6, step: 0.5 } }, ${options} }`,
  );

test('a longer run continues a shorter, to the bytes of a clean build on more threads', async () => {
  const project = new Project({
    'spec.yaml': harqSpec(
      'transmissions: [{ n: 100 }, { n: 100, redundancyVersion: 3 }], channel: { esn0Db: [-3.0103, 15] }, stop: { frameErrors: 20, maxFrames: 900 }',
    ),
  });
  await project.build();
  project.edit('spec.yaml', 'frameErrors: 20', 'frameErrors: 60');
  const { steps } = await project.build();
  const { points, capacity } = steps.link.result;
  expect(points).toMatchObject([
    { esn0Db: -3.0103, rounds: [{ sent: 100 }, { n: 100, sent: 200, frameErrors: 60 }] },
    { esn0Db: 15, frames: 900, throughput: 0.6, meanSent: 100, rounds: [{ fer: 0 }, { fer: 0 }] },
  ]);
  // The capacity of BPSK at sigma = 1.
  expect(capacity[0]).toEqual({ esn0Db: -3.0103, throughput: expect.closeTo(0.4859, 3) });
  await project.build('--out', 'clean', '--cache', 'clean-cache', '--jobs', '2');
  expect(project.snapshot('clean')).toEqual(project.snapshot());
});

test('mistakes point into the spec', async () => {
  const project = new Project({
    'spec.yaml':
      harqSpec('transmissions: [{ n: 100 }], channel: { ebn0Db: 1 }') +
      '  chase: { use: harq, from: code, decoder: { rule: min-sum }, channel: { esn0Db: 1 }, combining: chase,\n' +
      '    transmissions: [{ n: 100 }, { n: 90 }] }\n',
  });
  const { code, stderr } = await project.build();
  expect(code).toBe(2);
  expect(stderr).toMatch(/spec.yaml:4:.*give esn0Db/);
  expect(stderr).toMatch(/spec.yaml:6:.*found 90, but chase repeats/);
});
