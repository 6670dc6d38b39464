import { expect, test } from 'vitest';
import { listRecords } from '../../src/engine/cache-upkeep.js';
import { Cache } from '../../src/engine/cache.js';
import { sha256 } from '../../src/engine/digest.js';
import { largeContent, StepStreams } from '../../src/engine/large-files.js';
import { Project } from '../support/project.js';

const { signal } = new AbortController();

test('an input that is no longer the one in the key is refused at its end', async () => {
  const project = new Project({ input: 'after' });
  const files = ['after', 'before'].map((text) => ({ path: project.path('input'), digest: sha256(text) }));
  const streams = new StepStreams(files, new Cache(project.path('cache')), signal);
  const textOf = async (index: number) => {
    let text = '';
    for await (const chunk of streams.open(index).chunks) text += Buffer.from(chunk).toString();
    return text;
  };
  expect(await textOf(0)).toBe('after');
  await expect(textOf(1)).rejects.toThrow('changed during the build');
});

test('an output of many pieces comes back whole, and collection knows its cost', () => {
  const cache = new Cache(new Project().path('cache'));
  const streams = new StepStreams([], cache, signal);
  const pieces = ['a', 'b', 'c'].map((letter) => Buffer.alloc(200_000, letter));
  const output = streams.create('out');
  for (const piece of pieces) output.write(piece);
  const digest = sha256(Buffer.concat(pieces));
  expect(streams.store(75.5)).toEqual({ out: { digest } });
  const copied = Array.from(largeContent(cache, digest).chunks(), (chunk) => Buffer.from(chunk));
  expect(sha256(Buffer.concat(copied))).toBe(digest);
  expect(listRecords(cache)).toMatchObject([{ section: 'files', seconds: 75.5 }]);
});
