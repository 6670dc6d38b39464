import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Project, smallSpec, specOf, tannerQc } from '../support/project.js';

/** Makes the copy of the tool note every task that it runs. */
function logTasks(project: Project) {
  project.copyTool();
  const log = `process.getBuiltinModule('fs').appendFileSync('tasks', JSON.stringify([task.job, task.input?.point, task.input?.firstFrame]) + '\\n');`;
  project.edit('tool/dist/engine/worker.js', 'function runTask(task) {', `$& ${log}`);
  return (job?: string) => {
    const lines = project.has('tasks') ? project.read('tasks').trim().split('\n') : [];
    const tasks = lines.map((line) => JSON.parse(line));
    project.remove('tasks');
    return tasks
      .filter(([name]) => job === undefined || name === job)
      .map(([name, point, firstFrame]) => ({ name, point, firstFrame }));
  };
}

test('more errors, more frames or another point run only the missing frames, and give the bytes of a cold build', async () => {
  const project = new Project({ 'spec.yaml': smallSpec.replace('maxFrames: 1e5', 'maxFrames: 80') });
  const takeTasks = logTasks(project);
  const [low, high] = (await project.build()).steps.curve.result.points;
  expect([low.frameErrors, high.frames]).toEqual([30, 80]);
  takeTasks('simulate-block');
  project.edit('spec.yaml', 'frameErrors: 30, maxFrames: 80', 'frameErrors: 60, maxFrames: 5000');
  project.edit('spec.yaml', '[1, 2]', '[1, 1.5, 2]');
  await project.build();
  const tasks = takeTasks('simulate-block');
  const startOf = (point: number) =>
    Math.min(...tasks.filter((task) => task.point === point).map(({ firstFrame }) => firstFrame));
  expect([1, 1.5, 2].map(startOf)).toEqual([low.frames, 0, 80]);
  expect(project.snapshot()).toEqual(await project.cleanResults());
});

async function untilSaved(project: Project, folder: string) {
  await expect
    .poll(() => Object.keys(project.snapshot(`.ldpc-forge/${folder}`)).length, { timeout: 60_000 })
    .toBeGreaterThan(0);
}

test.each(['SIGINT', 'SIGKILL'] as const)('a simulation goes on where %s stopped it', async (signal) => {
  const project = new Project({ 'spec.yaml': smallSpec.replace('[1, 2]', '[6]').replace('1e5', '1e12') });
  const takeTasks = logTasks(project);
  const run = project.start('build', 'spec.yaml');
  await untilSaved(project, 'ledgers');
  run.child.kill(signal);
  expect(await run.exit).toBe(signal === 'SIGINT' ? 130 : null);
  const reached = Math.max(...takeTasks('simulate-block').map(({ firstFrame }) => firstFrame));
  project.edit('spec.yaml', '1e12', String(reached + 200_000));
  await project.build();
  expect(Math.min(...takeTasks('simulate-block').map(({ firstFrame }) => firstFrame))).toBeGreaterThan(0);
  expect(project.snapshot()).toEqual(await project.cleanResults());
});

test('a search goes on where kill -9 stopped it', async () => {
  const project = new Project({
    'spec.yaml': specOf(
      'code: { use: import, path: a.qc }',
      'audit: { use: trapping-sets, from: code, maxSize: 12, maxUnsatisfied: 3 }',
    ),
    'a.qc': tannerQc,
  });
  const takeTasks = logTasks(project);
  const clean = await project.cleanResults();
  const inAll = takeTasks('search-trapping-sets').length;
  // The first run never gets past its tenth task, however fast the machine.
  project.edit(
    'tool/dist/engine/worker.js',
    'function runTask(task) {',
    `$& if (process.getBuiltinModule('fs').existsSync('slow') && (globalThis.count = (globalThis.count ?? 0) + 1) > 9) for (;;);`,
  );
  project.write('slow', '');
  const run = project.start('build', 'spec.yaml', '--jobs', '1');
  await untilSaved(project, 'ledgers');
  run.child.kill('SIGKILL');
  await run.exit;
  takeTasks('search-trapping-sets');
  project.remove('slow');
  await project.build();
  expect(takeTasks('search-trapping-sets').length).toBeLessThanOrEqual(inAll - 5);
  expect(project.snapshot()).toEqual(clean);
  expect(project.snapshot('.ldpc-forge/journals')).toEqual({});
});

const decoder = '{ rule: offset-min-sum, iterations: 20, quantizer: { kind: uniform, bits: 6, step: 0.5 } }';

/** Changes every compiled file under these paths of the tool's copy. */
function appendToModules(project: Project, paths: RegExp, text: string) {
  const names = readdirSync(project.path('tool/dist'), { recursive: true }) as string[];
  const modules = names.filter((name) => name.endsWith('.js') && paths.test(name));
  expect(modules).not.toEqual([]);
  for (const name of modules) project.edit(`tool/dist/${name}`, /$/, text);
}

test(
  'an upgrade keeps frames, sets and shifts, unless it changes what computes them',
  { timeout: 600_000 },
  async () => {
    const project = new Project({
      'spec.yaml': `${smallSpec}  snr: { use: required-snr, from: code, targetFer: 0.05, frameErrors: 12, decoder: ${decoder} }
  audit: { use: trapping-sets, from: code, maxSize: 6, maxUnsatisfied: 3 }
  tanner: { use: import, path: a.qc }
  sure: { use: guarantee, from: tanner, weight: 3, decoder: { rule: gallager-b } }
`,
      'a.qc': tannerQc,
    });
    const takeTasks = logTasks(project);
    expect(await project.build()).toMatchObject({ code: 0 });
    const clean = project.snapshot();
    const startedPoints = () => {
      const firstBlocks = takeTasks('simulate-block').filter(({ firstFrame }) => firstFrame === 0);
      return firstBlocks.map(({ point }) => point).sort();
    };
    const points = startedPoints();

    appendToModules(project, /./, '\n/* A comment. */ // And another.');
    expect((await project.build()).built).toEqual([]);

    const describing =
      /^(report|steps)\/|^coding\/(confidence-interval|simulation\/(simulate|crossing)|channels\/saturation)\.js/;
    appendToModules(project, describing, '\nexport const redrawn = 1;');
    project.edit('tool/dist/steps/curves/simulate.js', 'Bars are 95%', 'Whiskers are 95%');
    takeTasks();
    expect((await project.build()).built).toHaveLength(10);
    // These jobs are defined in the files of their steps.
    const stepsOwnJobs = [
      'render-report',
      'threshold',
      'trajectory',
      'read-matrix',
      'write-matrix',
      'information-warnings',
      'weak-bits',
    ];
    expect(takeTasks().filter(({ name }) => !stepsOwnJobs.includes(name))).toEqual([]);
    expect(project.read('results/spec/report.html')).toContain('Whiskers are 95%');
    project.edit('tool/dist/steps/curves/simulate.js', 'Whiskers are 95%', 'Bars are 95%');
    await project.build();
    expect(project.snapshot()).toEqual(clean);

    for (const computing of [
      /^kernels\/check-node/,
      /\/rules\/offset-min-sum/,
      /\/kinds\/awgn/,
      /\/point\.js/,
    ]) {
      appendToModules(project, computing, '\nexport const changed = 1;');
      await project.build();
      expect(startedPoints()).toEqual(points);
    }
    for (const [computing, job] of [
      [/^coding\/sets\/tree-search/, 'search-trapping-sets'],
      [/^coding\/lifting\/attempt/, 'measure-lift'],
    ] as const) {
      appendToModules(project, computing, '\nexport const changed = 1;');
      await project.build();
      expect(takeTasks(job)).not.toEqual([]);
    }
  },
);

test('simulate and required-snr share the frames of a point, one after the other or at the same time', async () => {
  const snr = `  snr: { use: required-snr, from: code, targetFer: 0.05, frameErrors: 30, decoder: ${decoder} }\n`;
  const project = new Project({ 'spec.yaml': smallSpec + snr });
  const takeTasks = logTasks(project);
  const alone = (await project.build('--only', 'snr')).steps.snr.result.points;
  const complete = alone.filter(({ frameErrors }: { frameErrors: number }) => frameErrors === 30);
  const points = complete.map(({ ebn0Db }: { ebn0Db: number }) => ebn0Db);
  expect(points.length).toBeGreaterThan(2);
  takeTasks();
  project.edit('spec.yaml', '[1, 2]', JSON.stringify(points));
  expect((await project.build()).steps.curve.result.points).toEqual(complete);
  expect(takeTasks('simulate-block')).toEqual([]);

  expect(await project.cleanResults()).toEqual(project.snapshot());
  const firstBlocks = takeTasks('simulate-block').filter(({ firstFrame }) => firstFrame === 0);
  expect(firstBlocks).toHaveLength(alone.length);
});
