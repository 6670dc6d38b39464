/**
 * Our connections to Redis, and whether it is well. Connections reconnect for ever and their commands wait, so an
 * outage shows only as silence: the time since the last heartbeat that succeeded. The last error names the cause.
 *
 *   well --2 s without a heartbeat--> silent (the user is told) --the time of --wait--> lost (the work fails)
 *     ^                                  |                                               |
 *     +----------------------------------+---------------- a heartbeat ------------------+
 *
 * No part of the URL leaves this file, so ioredis's own messages are never passed on.
 */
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

/** The time between heartbeats. Timeouts count these ticks, not the clock, so a suspended process raises no alarm. */
export const TICK_SECONDS = 0.5;
const DEFAULT_WAIT_SECONDS = 30;
/** A server that has never answered is more likely a slip in the URL than an outage. */
const FIRST_WAIT_SECONDS = 3;
const SILENT_SECONDS = 2;
const CLEANUP_SECONDS = 3;
const RECONNECT_MS = 250;
const POLL_SECONDS = 0.02;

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

/** The pattern matches the error's code or first word. Waiting does not help against a final cause. */
type Cause = [pattern: RegExp, text: string, isFinal?: true];

const CAUSES: Cause[] = [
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
  /** About a setting of the server that the user should change. */
  warning?: string;
  private readonly connections: Redis[] = [];
  private cause?: Cause;
  private silentSeconds = 0;
  private isClosed = false;

  private constructor(
    private readonly options: RedisOptions,
    readonly waitSeconds: number = DEFAULT_WAIT_SECONDS,
  ) {}

  /** Waits for a first connection, and checks the server's version and settings. */
  static async reach({ url, waitSeconds }: ServerOptions): Promise<Server> {
    const server = new Server(optionsOf(url), waitSeconds);
    const probe = server.connect();
    for (let waited = 0; waited < (waitSeconds ?? FIRST_WAIT_SECONDS); waited += POLL_SECONDS) {
      if (probe.status === 'ready' || server.isCauseFinal) break;
      await pause(1000 * POLL_SECONDS);
    }
    const isReached = probe.status === 'ready' && !server.isCauseFinal;
    const info = isReached ? await infoOf(probe) : undefined;
    server.disconnect();
    if (!info) throw new TargetError(server.problem);
    requireVersion(info.get('redis_version'));
    server.warning = evictionWarning(info.get('maxmemory_policy'));
    return server;
  }

  /** Commands wait through an outage. */
  connect(): Redis {
    const redis = new Redis({
      ...this.options,
      maxRetriesPerRequest: null,
      // BullMQ's own connections copy these options, so they too give up once we have closed.
      retryStrategy: () => (this.isClosed ? null : RECONNECT_MS),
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

  /**
   * Runs `heartbeat` at every tick that finds the last one over, and `onTick` at every tick.
   *
   * @returns The function that stops both.
   */
  startHeartbeat(heartbeat: () => Promise<void>, onTick: () => void): () => void {
    let isBusy = false;
    const attempt = async (): Promise<void> => {
      isBusy = true;
      try {
        await heartbeat();
        this.silentSeconds = 0;
        this.cause = undefined;
      } catch (error) {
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

  private get isCauseFinal(): boolean {
    return this.cause?.[2] === true;
  }

  get isSilent(): boolean {
    return this.silentSeconds >= SILENT_SECONDS;
  }

  get isLost(): boolean {
    return this.isSilent && this.silentSeconds > this.waitSeconds;
  }

  get problem(): string {
    return `cannot use Redis: ${this.cause?.[1] ?? 'it does not answer'}`;
  }

  /** Gives `cleanUp` a moment, since it never ends while Redis is away. */
  async close(cleanUp: () => Promise<void>): Promise<void> {
    const seconds = this.isSilent ? TICK_SECONDS : CLEANUP_SECONDS;
    // The connections keep the process alive meanwhile, so the timer need not.
    const timeout = pause(1000 * seconds, undefined, { ref: false });
    await Promise.race([cleanUp().catch(this.noteError), timeout]);
    this.isClosed = true;
    this.disconnect();
  }

  private disconnect(): void {
    for (const redis of this.connections.splice(0)) redis.disconnect();
  }
}
