/**
 * Everything in Redis belongs to one build, and lies under `ldpc-forge:<build>:`. A build holds a lease, which it
 * renews at every tick; once that has run out, whoever notices clears the build's keys. Workers keep no keys.
 *
 *   lease          the build's release, for workers to compare with their own
 *   inbox          a list of the workers' heartbeats
 *   inputs         a hash of the large inputs, by digest
 *   <job>:output   a large output, until the build fetches it
 *
 * The other keys are BullMQ's. Its `obliterate` would not clear a build: it knows none of the above, and a worker that
 * is still attached can write again after it.
 */
import type { Redis } from 'ioredis';

export const PREFIX = 'ldpc-forge';
const BUILDS = `${PREFIX}:builds`;
const LEASE_MS = 5000;
export const ID_PATTERN = '^[0-9a-f]{16}$';

type KeyPart = 'lease' | 'inbox' | 'inputs' | 'events' | 'wait' | `${string}:${'output' | 'lock'}` | '*';

export function keyOf(build: string, part: KeyPart): string {
  return `${PREFIX}:${build}:${part}`;
}

export async function renewLease(redis: Redis, build: string, text: string): Promise<void> {
  await Promise.all([redis.set(keyOf(build, 'lease'), text, 'PX', LEASE_MS), redis.sadd(BUILDS, build)]);
}

/** The lease of each running build. Clears what the others have left. */
export async function runningBuilds(redis: Redis): Promise<Map<string, string>> {
  const builds = (await redis.smembers(BUILDS)).filter((build) => new RegExp(ID_PATTERN).test(build));
  const leases = builds.length > 0 ? await redis.mget(builds.map((build) => keyOf(build, 'lease'))) : [];
  const running = new Map<string, string>();
  for (const [index, lease] of leases.entries()) {
    if (lease === null) await clearBuild(redis, builds[index]);
    else running.set(builds[index], lease);
  }
  return running;
}

export async function clearBuild(redis: Redis, build: string): Promise<void> {
  // Without the lease and BullMQ's waiting list, workers can only finish what they hold. A second pass takes that.
  await redis.unlink(keyOf(build, 'lease'), keyOf(build, 'wait'));
  while ((await removeMatching(redis, keyOf(build, '*'))) > 0) {
    // The build was only suspended, and is back. It sends again what it has lost.
    if (await redis.exists(keyOf(build, 'lease'))) return;
  }
  await redis.srem(BUILDS, build);
}

async function removeMatching(redis: Redis, match: string): Promise<number> {
  let removed = 0;
  for await (const keys of redis.scanStream({ match, count: 5000 }) as AsyncIterable<string[]>) {
    if (keys.length > 0) removed += await redis.unlink(keys);
  }
  return removed;
}

const IF_LEASED =
  "if redis.call('exists', KEYS[1]) == 1 then redis.call(ARGV[1], KEYS[2], unpack(ARGV, 2)) end";

/** How a worker writes to a key of a build. Once the build is over nothing is written, so nothing is left behind. */
export async function writeIfRunning(
  redis: Redis,
  build: string,
  [command, part, ...values]: [command: string, part: KeyPart, ...values: (string | number | Buffer)[]],
): Promise<void> {
  await redis.eval(IF_LEASED, 2, keyOf(build, 'lease'), keyOf(build, part), command, ...values);
}
