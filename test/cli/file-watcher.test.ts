import { setTimeout as pause } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FileWatcher } from '../../src/cli/file-watcher.js';
import { Project } from '../support/project.js';

async function watcherOfOneFile() {
  const project = new Project({ 'spec.yaml': 'first' });
  const files = [project.path('spec.yaml')];
  const onChange = vi.fn();
  const watcher = new FileWatcher(onChange, vi.fn());
  onTestFinished(() => watcher.close());
  // No reading has been noted, so the new file counts as changed once.
  watcher.follow(files);
  await expect.poll(() => onChange).toHaveBeenCalledOnce();
  return { project, files, watcher, onChange: onChange.mockClear() };
}

test('a save just before the reading does not ask for a second one', async () => {
  const { project, files, watcher, onChange } = await watcherOfOneFile();
  project.write('spec.yaml', 'second');
  watcher.noteReading();
  watcher.follow(files);
  // Timers fire in order, so the watcher's own look comes first however busy the machine is.
  await pause(50);
  expect(onChange).not.toHaveBeenCalled();
});

test('a save during the reading asks for another', async () => {
  const { project, files, watcher, onChange } = await watcherOfOneFile();
  watcher.noteReading();
  project.write('spec.yaml', 'second');
  watcher.follow(files);
  await expect.poll(() => onChange).toHaveBeenCalledOnce();
});
