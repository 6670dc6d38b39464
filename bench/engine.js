import { spawnSync } from 'node:child_process';
import { inScratch, main, median, timeCommand } from './support.js';

/** Distinct protographs, each with a step after it. Neither computes anything, so all the time is the engine's. */
function specWith(count) {
  const pairs = Array.from({ length: count / 2 }, (_, index) => {
    const row = [index % 50, Math.floor(index / 50) % 50, Math.floor(index / 2500)].map((digit) => digit + 1);
    return `  p${index}: { use: protograph, matrix: [[${row}]] }\n  s${index}: { use: select, from: p${index}, rate: 2/3 }\n`;
  });
  return `version: 1\nsteps:\n${pairs.join('')}`;
}

/** The seconds that Node takes with these arguments. Extra certificates would slow its start, and flatter a ratio. */
function timeNode(folder, words) {
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const started = performance.now();
  const { status, stderr } = spawnSync(process.execPath, words, { cwd: folder, env });
  if (status !== 0) throw new Error(String(stderr));
  return (performance.now() - started) / 1000;
}

/** The least of many runs, taken in turns, since other work on the machine only ever adds time. */
function compareWithNode(folder) {
  timeNode(folder, [main, 'init']);
  timeNode(folder, [main, 'build']);
  const runs = Array.from({ length: 20 }, () => ({
    bare: timeNode(folder, ['-e', '0']),
    build: timeNode(folder, [main, 'build']),
  }));
  const [bare, build] = ['bare', 'build'].map((name) => Math.min(...runs.map((run) => run[name])));
  console.log(
    `  the spec of init: ${(1000 * build).toFixed(0)} ms against ${(1000 * bare).toFixed(0)} ms, ${(build / bare).toFixed(1)} x`,
  );
}

export default async function () {
  console.log('\nA build with nothing to do, against `node -e 0` (target: at most 4 x)');
  await inScratch({}, compareWithNode);
  console.log(
    "\nThe engine's overhead, start-up included (target: linear, and under 2 s for a no-op of 1,000)",
  );
  for (const count of [10, 1000, 10_000]) {
    await inScratch({ 'spec.yaml': specWith(count) }, (folder) => {
      const cold = timeCommand(folder, 'build');
      const noOp = median([0, 1, 2].map(() => timeCommand(folder, 'build')));
      const each = (seconds) =>
        `${seconds.toFixed(2)} s (${((1000 * seconds) / count).toFixed(2)} ms a step)`;
      console.log(`  ${String(count).padStart(6)} steps: first build ${each(cold)}, no-op ${each(noOp)}`);
    });
  }
}
