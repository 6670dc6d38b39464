import { expect, test } from 'vitest';
import { Project, specOf } from '../support/project.js';
import { startWorker, TestRedis } from '../support/redis.js';

/** In this copy of the tool, `inspect` starts many tasks that never end, and one that fails once another runs. */
function withFailingStep(project: Project) {
  project.copyTool();
  project.write(
    'tool/dist/steps/audits/inspect.js',
    `import fs from 'node:fs';
import { TargetError } from '../../support/errors.js';
import { plainJob } from '../../support/job.js';
const job = plainJob('endless', (index) => {
  if (index > 0) for (fs.writeFileSync('started', ''); ; );
  while (!fs.existsSync('started'));
  throw new TargetError('the first task failed');
});
export default {
  name: 'inspect', module: import.meta.url, schema: { type: 'object' }, jobs: [job], summarize: () => '',
  run: ({ runner }) => Promise.all(Array.from({ length: 20 }, (_, index) => runner.open(job, null)(index))),
};`,
  );
  return project;
}

// The tests use a watch, which goes on after the failure, so that nothing else stops the tasks.
const spec = specOf('failing: { use: inspect }');

test('when a step fails, its running and waiting tasks stop', async () => {
  const project = withFailingStep(new Project({ 'spec.yaml': spec }));
  project.write(
    'meet.mjs',
    `import fs from 'node:fs';
export default ({ options: { me } }) => {
  fs.writeFileSync('here-' + me, '');
  while (!fs.existsSync('here-' + (1 - me)));
  return {};
};`,
  );
  const watch = project.start('watch', 'spec.yaml', '--jobs', '2');
  await watch.until(/the first task failed[^]*Watching/);
  // These two end only if they run at the same time, so both threads must be free.
  project.write('spec.yaml', specOf('meeting: { use: ./meet.mjs, each: { me: [0, 1] } }'));
  await watch.until(/✔ meeting/);
  expect(watch.child.exitCode).toBeNull();
});

test('when a step fails, its tasks stop on the workers', async (context) => {
  const redis = await TestRedis.start(context);
  await startWorker(redis.url, withFailingStep(new Project()), '--jobs', '2');
  const project = withFailingStep(new Project({ 'spec.yaml': spec }));
  const watch = project.start('watch', 'spec.yaml', '--redis', redis.url);
  await watch.until(/the first task failed[^]*Watching/);
  const [id] = await redis.client.smembers('ldpc-forge:builds');
  const openTasks = () =>
    Promise.all(['wait', 'active'].map((list) => redis.client.llen(`ldpc-forge:${id}:${list}`)));
  await expect.poll(openTasks, { timeout: 30_000 }).toEqual([0, 0]);
});
