import { expect, test } from 'vitest';
import { cleanResultsOf, Project, smallSpec, specOf } from '../support/project.js';

const onLinux = test.runIf(process.platform === 'linux');

function limited(kilobytes: number, files: Record<string, string>) {
  const project = new Project(files);
  project.launcher = ['bash', '-c', `ulimit -v ${kilobytes} && exec "$@"`, 'bash'];
  return project;
}

onLinux.each([
  [4, /^(?![^]*ulimit)/],
  [64, /ulimit -v leaves room for \d+ threads, not 64/],
])('under ulimit -v 8000000, a build on %i threads gives the same bytes', async (threads, message) => {
  const project = limited(8_000_000, { 'spec.yaml': smallSpec });
  const { code, stderr } = await project.build('--jobs', String(threads));
  expect([code, stderr]).toEqual([0, expect.stringMatching(message)]);
  expect(project.snapshot()).toEqual(await cleanResultsOf(smallSpec));
});

onLinux('a limit that leaves no room is named', async () => {
  expect(await limited(2_000_000, { 'spec.yaml': smallSpec }).build()).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^ulimit -v is 2000000; ldpc-forge needs at least \d+\n$/),
  });
});

onLinux('under a limit, Ctrl-C stops the build in order, and kill -9 leaves no process behind', async () => {
  const project = limited(8_000_000, {
    'spec.yaml': specOf('own: { use: ./own.mjs }'),
    'own.mjs': 'export default () => { console.log("process", process.pid); for (;;); };',
  });
  const interrupted = project.start('build');
  const [, inner] = await interrupted.until(/process (\d+)/);
  // A terminal signals both.
  for (const id of [Number(inner), interrupted.child.pid!]) process.kill(id, 'SIGINT');
  expect([await interrupted.exit, interrupted.stdout]).toEqual([
    130,
    expect.stringContaining('Interrupted.'),
  ]);

  const killed = project.start('build');
  await killed.until(/process \d+/);
  killed.child.kill('SIGKILL');
  // This comes only once every process has let go of the pipes.
  expect(await killed.exit).toBeNull();
});

test.each([
  ['returns', 'return {};'],
  ['throws', 'throw new Error("no");'],
  ['crashes', 'process.exit(3);'],
])('a step that %s loses none of its lines to a slow reader', async (_, ending) => {
  const project = new Project({
    'spec.yaml': specOf('own: { use: ./own.mjs }'),
    'own.mjs': `import { writeFileSync } from 'node:fs';
export default async () => {
  await new Promise((resolve) => process.stdout.write('6f6b0a', 'hex', resolve));
  for (let line = 0; line < 20000; line++) (line % 2 ? console.log : console.error)('line', line + '.'.repeat(80));
  writeFileSync('printed', '');
  ${ending}
};`,
  });
  const run = project.start('build', '--json');
  run.child.stderr!.pause();
  await expect.poll(() => project.has('printed'), { timeout: 60_000 }).toBe(true);
  run.child.stderr!.resume();
  await run.exit;
  const numbers = [...run.stderr.matchAll(/^line (\d+)\.{80}$/gm)].map(([, line]) => Number(line));
  expect(numbers).toEqual([...Array(20_000).keys()]);
  expect(run.stderr).toMatch(/^ok$/m);
  expect(Object.keys(JSON.parse(run.stdout).steps)).toEqual(['own']);
});

test.each([{ FORCE_COLOR: '1' }, { CI: 'true', GITHUB_ACTIONS: 'true' }])(
  'a redirected log has no colour codes, even with %j',
  async (env) => {
    const project = new Project({
      'spec.yaml': specOf(
        'base: { use: protograph, matrix: "3 3" }',
        'no: { use: select, from: base, rate: 2/3 }',
      ),
    });
    project.env = { NO_COLOR: undefined, ...env };
    const { stdout, stderr } = await project.run('build');
    expect(stderr).toMatch(/✔ base[^]*✖|✖[^]*✔ base/);
    expect(stdout + stderr).not.toContain('\u001b');
  },
);
