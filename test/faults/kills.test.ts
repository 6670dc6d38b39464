import { setTimeout as pause } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Random } from '../../src/index.js';
import { Project, smallSpec } from '../support/project.js';
import { expectNothingPartial } from './whole-files.js';

const KILLS = 50;

test(
  `after kill -9 at ${KILLS} random moments nothing is partial, and the next build equals a clean one`,
  { timeout: 600_000 },
  async () => {
    const specs = [smallSpec, smallSpec.replace('z: 16', 'z: 17').replace('facts:', 'measures:')];
    const project = new Project();
    const clean = [];
    let duration = 0;
    for (const spec of specs) {
      project.write('spec.yaml', spec);
      const started = performance.now();
      clean.push(await project.cleanResults());
      duration = performance.now() - started;
    }
    const random = new Random(9);
    for (let kill = 0; kill < KILLS; kill++) {
      project.write('spec.yaml', specs[kill % 2]);
      project.remove('.ldpc-forge');
      const run = project.start('build', 'spec.yaml');
      await run.until(/❯/);
      await pause(random.fraction() * 0.8 * duration);
      run.child.kill('SIGKILL');
      await run.exit;
      expectNothingPartial(project.snapshot(), clean);
      expect((await project.build()).code).toBe(0);
      expect(project.snapshot()).toEqual(clean[kill % 2]);
    }
  },
);
