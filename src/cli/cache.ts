/** `cache` and `cache collect`: the size and cost of each section of the cache, and its garbage collection. */
import { type CacheRecord, collect, listRecords } from '../engine/cache-upkeep.js';
import { Cache } from '../engine/cache.js';
import { durationText } from '../support/duration.js';
import { groupBy, sum } from '../support/lists.js';
import { EXIT } from './options.js';
import { aligned, say } from './terminal.js';

const sectionNames: Record<CacheRecord['section'], string> = {
  steps: 'step outputs',
  files: 'large files of steps',
  tasks: 'task outputs',
  checkpoints: 'searches and simulated points',
  journals: 'unfinished work',
  builds: 'last builds',
  drafts: 'unfinished writes',
};

function sizeText(records: CacheRecord[]): string {
  const bytes = sum(records.map((record) => record.bytes));
  const [unit, size] = bytes >= 1e9 ? ['GB', 1e9] : bytes >= 1e6 ? ['MB', 1e6] : ['kB', 1e3];
  return `${(bytes / size).toFixed(1)} ${unit}`;
}

export function sizeCommand({ cache, json }: { cache: string; json?: boolean }): number {
  const records = listRecords(new Cache(cache));
  const sections = [...groupBy(records, ({ section }) => section)];
  const cost = (group: CacheRecord[]): number => sum(group.map(({ seconds }) => seconds));
  if (json) {
    say(JSON.stringify({ entries: records.length, bytes: sum(records.map(({ bytes }) => bytes)) }));
    return EXIT.done;
  }
  say(`${cache}: ${records.length} entries, ${sizeText(records)}`);
  const rows = sections.map(([section, group]) => [
    `  ${sectionNames[section]}`,
    String(group.length),
    sizeText(group),
    cost(group) > 0 ? `${durationText(cost(group))} of thread time` : '',
  ]);
  aligned(rows).forEach(say);
  return EXIT.done;
}

export function collectCommand(flags: {
  cache: string;
  keepDays: number;
  keepSeconds: number;
  maxSize?: number;
}): number {
  const cache = new Cache(flags.cache);
  const removed = collect(cache, { ...flags, maxBytes: flags.maxSize });
  const left = listRecords(cache);
  say(
    `${flags.cache}: removed ${removed.length} entries (${sizeText(removed)}), kept ${left.length} (${sizeText(left)})`,
  );
  return EXIT.done;
}
