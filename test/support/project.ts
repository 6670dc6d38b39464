import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const defaultThreads = process.env.LDPC_FORGE_TEST_THREADS;

/** A running command. Tests wait for what it prints, never for the clock. */
export class Run {
  stdout = '';
  stderr = '';
  readonly exit: Promise<number | null>;
  private seen = 0;
  private wake = () => {};

  constructor(readonly child: ChildProcess) {
    child.stdout!.on('data', (chunk) => ((this.stdout += chunk), this.wake()));
    child.stderr!.on('data', (chunk) => ((this.stderr += chunk), this.wake()));
    this.exit = once(child, 'close').then(([code]) => code);
    onTestFinished(() => void child.kill('SIGKILL'));
  }

  /** Waits for the pattern on standard error, after the last match. */
  async until(pattern: RegExp) {
    for (;;) {
      const match = pattern.exec(this.stderr.slice(this.seen));
      if (match) {
        this.seen += match.index + match[0].length;
        return match;
      }
      const woken = new Promise<void>((resolve) => (this.wake = resolve));
      if ((await Promise.race([woken, this.exit])) !== undefined)
        throw new Error(`ended before ${pattern}:\n${this.stderr}`);
    }
  }
}

// Results are as free in shape as the JSON that they come from.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
type Steps = Record<string, { status: string; result: any; error?: string }>;

/** A scratch folder in which the real command runs. */
export class Project {
  readonly folder = mkdtempSync(join(tmpdir(), 'ldpc-forge-test-'));
  private tool = root;
  nodeArguments: string[] = [];
  env: Record<string, string | undefined> = {};
  /** A program and its arguments, which starts Node in its turn. */
  launcher: string[] = [];

  constructor(files: Record<string, string | Buffer> = {}) {
    for (const [name, content] of Object.entries(files)) this.write(name, content);
    onTestFinished(() => rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 }));
  }

  path(name: string) {
    return join(this.folder, name);
  }

  write(name: string, content: string | Buffer) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), content);
  }

  /** Makes `name` a symbolic link to `target`. */
  link(name: string, target: string) {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    symlinkSync(this.path(target), this.path(name));
  }

  read(name: string) {
    return readFileSync(this.path(name), 'utf8');
  }

  has(name: string) {
    return existsSync(this.path(name));
  }

  remove(name: string) {
    rmSync(this.path(name), { recursive: true, force: true });
  }

  edit(name: string, from: string | RegExp, to: string) {
    const text = this.read(name);
    if (text.replace(from, to) === text) throw new Error(`${name} does not hold ${from}`);
    this.write(name, text.replace(from, to));
  }

  /** Every file below the folder, by its path there. */
  snapshot(folder = 'results') {
    const names = this.has(folder) ? (readdirSync(this.path(folder), { recursive: true }) as string[]) : [];
    const files = names.filter((name) => statSync(this.path(join(folder, name))).isFile());
    return Object.fromEntries(files.map((name) => [name, this.read(join(folder, name))]));
  }

  /** From now on the command runs from a copy under `tool/`, which a test may tamper with. */
  copyTool() {
    this.tool = this.path('tool');
    for (const part of ['dist', 'pipelines', 'package.json'])
      cpSync(join(root, part), join(this.tool, part), { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(this.tool, 'node_modules'));
  }

  /** From now on the command first runs these statements, which may replace the functions of `fs`. */
  preload(statements: string) {
    const text = `const fs = require('node:fs');\n${statements}\nrequire('node:module').syncBuiltinESMExports();`;
    this.write('preload.cjs', text);
    this.nodeArguments = ['--require', this.path('preload.cjs')];
  }

  start(...words: string[]) {
    const main = join(this.tool, 'dist/cli/main.js');
    const env = {
      ...process.env,
      FORCE_COLOR: undefined,
      NO_COLOR: '1',
      LDPC_FORGE_REDIS: undefined,
      ...this.env,
    };
    const [program, ...rest] = [...this.launcher, process.execPath, ...this.nodeArguments, main, ...words];
    return new Run(spawn(program, rest, { cwd: this.folder, env }));
  }

  async run(command: string, ...words: string[]) {
    // It goes first, so that a test's own --jobs wins.
    const threads = defaultThreads && ['build', 'verify'].includes(command) ? ['--jobs', defaultThreads] : [];
    const run = this.start(command, ...threads, ...words);
    const code = await run.exit;
    return { code, stdout: run.stdout, stderr: run.stderr };
  }

  /** Builds `spec.yaml`. */
  async build(...words: string[]) {
    const run = await this.run('build', 'spec.yaml', '--json', ...words);
    const steps: Steps = run.stdout ? JSON.parse(run.stdout).steps : {};
    const having = (status: string) => Object.keys(steps).filter((name) => steps[name].status === status);
    return { ...run, steps, built: having('built'), failed: having('failed'), skipped: having('skipped') };
  }

  /** What a build from nothing writes. */
  async cleanResults() {
    for (const folder of ['clean', 'clean-cache']) this.remove(folder);
    await this.build('--out', 'clean', '--cache', 'clean-cache');
    return this.snapshot('clean');
  }
}

const builtFiles = new Map<string, Record<string, string>>();

/** A project in which a spec without input files has been built from nothing. Tests share that build as copies. */
export async function builtProject(spec: string) {
  if (!builtFiles.has(spec)) {
    const project = new Project({ 'spec.yaml': spec });
    const { code, stderr } = await project.build();
    if (code !== 0) throw new Error(stderr);
    builtFiles.set(spec, project.snapshot('.'));
  }
  return new Project(builtFiles.get(spec));
}

export async function cleanResultsOf(spec: string) {
  return (await builtProject(spec)).snapshot();
}

export const smallSpec = `version: 1
params: { z: 16 }
steps:
  base: { use: protograph, matrix: [[1, 2, 0, 0, 0], [0, 3, 1, 1, 1], [0, 1, 2, 2, 1]], punctured: [1] }
  threshold: { use: threshold, from: base }
  code: { use: lift, from: base, prelift: 4, size: $z, girth: 6 }
  facts: { use: inspect, from: code }
  curve:
    use: simulate
    from: code
    channel: { kind: awgn, ebn0Db: [1, 2] }
    decoder: { rule: offset-min-sum, iterations: 20, quantizer: { kind: uniform, bits: 6, step: 0.5 } }
    stop: { frameErrors: 30, maxFrames: 1e5 }
  files: { use: export, from: code, formats: [alist, qc] }
`;

export const tannerQc = '5 3 31\n1 2 4 8 16\n5 10 20 9 18\n25 19 7 14 28\n';

export function specOf(...steps: string[]) {
  return `version: 1\nsteps:\n${steps.map((step) => `  ${step}\n`).join('')}`;
}
