import { chmodSync, mkdirSync, realpathSync, statSync, truncateSync, utimesSync } from 'node:fs';
import { dirname } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { KernelCache } from '../../src/engine/native/kernel-cache.js';
import { Project } from '../support/project.js';

const library = Buffer.alloc(100, 7);

afterEach(() => void vi.unstubAllEnvs());

function cacheIn(project: Project, mostBytes?: number) {
  // Temporary folders go when a process exits, but the process of a test is killed.
  vi.stubEnv('TMPDIR', project.folder);
  return new KernelCache({ XDG_CACHE_HOME: project.path('cache') }, mostBytes);
}

describe.skipIf(process.platform === 'win32')('the cache of compiled kernels', () => {
  test('lasts from one process to the next, in a folder that only its user can enter', () => {
    const project = new Project();
    const path = cacheIn(project).store('a', library);
    expect(dirname(path)).toBe(realpathSync(project.path('cache/ldpc-forge')));
    expect(statSync(dirname(path)).mode & 0o777).toBe(0o700);
    expect([cacheIn(project).find('a'), cacheIn(project).find('b')]).toEqual([path, undefined]);
  });

  test('misses a truncated entry, and replaces it', () => {
    const cache = cacheIn(new Project());
    truncateSync(cache.store('a', library), 50);
    expect(cache.find('a')).toBeUndefined();
    const path = cache.store('a', library);
    expect(cache.find('a')).toBe(path);
  });

  test('prunes the least recently used, and no file of the user', () => {
    const project = new Project();
    const cache = cacheIn(project, 300);
    ['a', 'b', 'c'].forEach((key, age) => utimesSync(cache.store(key, library), 1000 + age, 1000 + age));
    project.write('cache/ldpc-forge/notes.txt', 'x'.repeat(1000));
    cache.find('a');
    cache.store('d', library);
    expect(['a', 'b', 'c', 'd'].filter((key) => cache.find(key))).toEqual(['a', 'c', 'd']);
    expect(project.has('cache/ldpc-forge/notes.txt')).toBe(true);
  });

  test.each([
    ['cache/ldpc-forge', 0o770],
    ['cache/ldpc-forge', 0o707],
    ['cache', 0o777],
  ])('neither reads nor writes there if others may write to %s (mode %i)', (folder, mode) => {
    const project = new Project();
    const shared = dirname(cacheIn(project).store('a', library));
    chmodSync(project.path(folder), mode);
    const cache = cacheIn(project);
    expect(cache.find('a')).toBeUndefined();
    const path = cache.store('a', library);
    expect([dirname(path) === shared, cache.find('a')]).toEqual([false, path]);
  });

  test('refuses a folder of another user', ({ onTestFinished }) => {
    const project = new Project();
    cacheIn(project).store('a', library);
    const { geteuid } = process;
    onTestFinished(() => void (process.geteuid = geteuid));
    process.geteuid = () => geteuid!() + 1;
    expect(cacheIn(project).find('a')).toBeUndefined();
  });

  test('works where its folder cannot be made, and after that has been removed', () => {
    const project = new Project({ cache: 'a file' });
    const blocked = cacheIn(project);
    expect(blocked.store('a', library)).toBe(blocked.find('a'));

    project.remove('cache');
    mkdirSync(project.path('cache'), 0o700);
    const cache = cacheIn(project);
    const path = cache.store('a', library);
    project.remove('cache/ldpc-forge');
    expect([cache.find('a'), cache.store('a', library)]).toEqual([undefined, path]);
  });
});
