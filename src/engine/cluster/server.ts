/** Our connections to Redis. No part of its URL leaves this file, so ioredis's own messages are never passed on. */
import { isIP } from 'node:net';
import { setTimeout as pause } from 'node:timers/promises';
import { Redis, type RedisOptions } from 'ioredis';
import { InputError, messageOf, TargetError } from '../../support/errors.js';
import { errorCode } from '../files.js';

export interface ServerOptions {
  url: string;
  /** How long to do without Redis, or without a worker. */
  waitSeconds?: number;
}

/** Builds and workers tend their affairs at this pace. They count ticks, not time, so being suspended alarms neither. */
export const TICK_SECONDS = 0.5;
const USUAL_WAIT_SECONDS = 30;
/** A server that has never answered is more likely a slip in the URL than an outage. */
const FIRST_WAIT_SECONDS = 3;
const WORTH_MENTION_SECONDS = 2;
const FAREWELL_SECONDS = 3;
const RECONNECT_MS = 250;

function optionsOf(text: string): RedisOptions {
  try {
    const { protocol, hostname, port, username, password, pathname, search, hash } = new URL(text);
    if (!/^rediss?:$/.test(protocol) || !hostname || search || hash || !/^(\/\d*)?$/.test(pathname))
      throw new URIError();
    const host = hostname.replace(/^\[|\]$/g, '');
    return {
      host,
      port: Number(port || 6379),
      username: decodeURIComponent(username) || undefined,
      password: decodeURIComponent(password) || undefined,
      db: Number(pathname.slice(1)),
      tls: protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined,
    };
  } catch {
    throw new InputError(
      'the Redis URL is not of the form redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or rediss://… for TLS. ' +
        'In a password, write / ? # % as %2F %3F %23 %25',
    );
  }
}

/** By the error's code or first word. Waiting does not help against those marked as final. */
const CAUSES: [pattern: RegExp, text: string, isFinal?: true][] = [
  [/^NOAUTH/, 'it wants a password', true],
  [/^WRONGPASS|^ERR (invalid password|AUTH)/, 'it refuses the user or the password', true],
  [/^NOPERM/, 'it denies this user a command', true],
  [/^ERR DB index/, 'it has no such database', true],
  [/^DENIED/, 'it is in protected mode; give it a password', true],
  [/CERT|SIGNATURE/, 'its certificate is not trusted or not for this host; see NODE_EXTRA_CA_CERTS', true],
  [/^ERR_SSL/, 'the TLS handshake failed', true],
  [/^ECONNREFUSED/, 'the connection was refused'],
  [/^ECONNRESET|^EPIPE/, 'the connection was cut; a server with TLS needs rediss://'],
  [/^ENOTFOUND|^EAI_/, 'its host name is unknown'],
  [/\bOOM /, 'it is out of memory'],
  [/\bREADONLY /, 'it is a read-only replica'],
  [/\bMISCONF /, 'it cannot save to its disk'],
  [/\bNOREPLICAS /, 'it has too few replicas to accept writes'],
];

/** What BullMQ recommends, and the first with a count for LPOP. */
const LEAST_VERSION = [6, 2];

/** The fields of INFO. There are none if this user may not ask, or the server keeps them to itself. */
async function infoOf(redis: Redis): Promise<Map<string, string>> {
  const timeout = pause(1000 * FIRST_WAIT_SECONDS, '', { ref: false });
  const text = await Promise.race([redis.info().catch(() => ''), timeout]);
  return new Map([...text.matchAll(/^(\w+):([\w.-]{1,40})\r?$/gm)].map(([, name, value]) => [name, value]));
}

function requireVersion(version: string | undefined): void {
  const [major, minor] = (version ?? '').split('.').map((part) => Number.parseInt(part));
  const [leastMajor, leastMinor] = LEAST_VERSION;
  if (major < leastMajor || (major === leastMajor && minor < leastMinor)) {
    throw new TargetError(
      `cannot use Redis: it has version ${version}; ${LEAST_VERSION.join('.')} or later is needed`,
    );
  }
}

/** Lost keys cannot change a result, since a build sends again what is missing, but they can make it fail. */
function evictionWarning(policy: string | undefined): string | undefined {
  if (policy === undefined || policy === 'noeviction') return undefined;
  return `Redis has the eviction policy ${policy}, so it drops tasks when its memory is full; set maxmemory-policy to noeviction`;
}

export class Server {
  readonly waitSeconds: number;
  /** About a setting of the server that the user should change. */
  warning?: string;
  /** Whether the last chores failed: Redis answers, but takes no writes. */
  isRefusing = false;
  private readonly connections: Redis[] = [];
  private cause?: (typeof CAUSES)[number];
  private silentSeconds = 0;

  private constructor(
    private readonly options: RedisOptions,
    waitSeconds: number = USUAL_WAIT_SECONDS,
  ) {
    this.waitSeconds = waitSeconds;
  }

  static async reach({ url, waitSeconds }: ServerOptions): Promise<Server> {
    const server = new Server(optionsOf(url), waitSeconds);
    const probe = server.connect();
    for (let waited = 0; waited < (waitSeconds ?? FIRST_WAIT_SECONDS); waited += 0.02) {
      if (probe.status === 'ready' || server.cause?.[2]) break;
      await pause(20);
    }
    const isReached = probe.status === 'ready' && !server.cause?.[2];
    const info = isReached ? await infoOf(probe) : undefined;
    server.disconnect();
    if (!info) throw new TargetError(server.complaint);
    requireVersion(info.get('redis_version'));
    server.warning = evictionWarning(info.get('maxmemory_policy'));
    return server;
  }

  /** Commands wait through an outage. */
  connect(): Redis {
    const redis = new Redis({
      ...this.options,
      maxRetriesPerRequest: null,
      retryStrategy: () => RECONNECT_MS,
      disconnectTimeout: 0,
    });
    redis.on('error', this.noteError);
    this.connections.push(redis);
    return redis;
  }

  readonly noteError = (error: unknown): void => {
    const text = errorCode(error) ?? messageOf(error);
    this.cause = CAUSES.find(([pattern]) => pattern.test(text)) ?? this.cause;
  };

  /** Runs `chores` at every tick that finds the last run over. Their success is our sign that Redis is well. */
  tend(chores: () => Promise<void>, onTick: () => void): () => void {
    let isBusy = false;
    const attempt = async (): Promise<void> => {
      isBusy = true;
      try {
        await chores();
        [this.silentSeconds, this.cause] = [0, undefined];
        this.isRefusing = false;
      } catch (error) {
        this.isRefusing = true;
        this.noteError(error);
      }
      isBusy = false;
    };
    const timer = setInterval(() => {
      this.silentSeconds += TICK_SECONDS;
      if (!isBusy) void attempt();
      onTick();
    }, 1000 * TICK_SECONDS);
    void attempt();
    return () => clearInterval(timer);
  }

  get isSilent(): boolean {
    return this.silentSeconds >= WORTH_MENTION_SECONDS;
  }

  get isLost(): boolean {
    return this.isSilent && this.silentSeconds > this.waitSeconds;
  }

  get complaint(): string {
    return `cannot use Redis: ${this.cause?.[1] ?? 'it does not answer'}`;
  }

  /** Gives `farewell` a moment, since it never ends while Redis is away. */
  async close(farewell: () => Promise<void>): Promise<void> {
    const patience = 1000 * (this.isSilent ? TICK_SECONDS : FAREWELL_SECONDS);
    let timer: NodeJS.Timeout | undefined;
    await Promise.race([
      farewell().catch(this.noteError),
      new Promise((resolve) => (timer = setTimeout(resolve, patience))),
    ]);
    clearTimeout(timer);
    this.disconnect();
  }

  private disconnect(): void {
    for (const redis of this.connections.splice(0)) redis.disconnect();
  }
}
