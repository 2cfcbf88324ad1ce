import { Redis } from 'ioredis';
import { errorMessage } from '../../../base/error-message.ts';
import { Problem } from '../../../core/http/problem.ts';
import { SANDBOX_KEYS, SCRIPTS, type ScriptName } from './scripts.ts';

/** The format of the keys. A change to it needs a new number and a migration. */
const VERSION = 1;
const VERSION_KEY = 'apimock:version';
const PREFIX = `apimock:v${VERSION}`;
const TIMEOUT_MS = 3000;
/**
 * Each connection is pinged this often, so that one that has gone silent is noticed with no traffic
 * on it.
 */
const HEARTBEAT_MS = 500;
/** An answer to a message is its ticket, a UUID, and then the reason if it failed. */
const TICKET_LENGTH = 36;

/** A command is never queued or sent twice, so that a failure is quick and means what it says. */
const CLIENT_OPTIONS = {
  lazyConnect: true,
  enableOfflineQueue: false,
  autoResendUnfulfilledCommands: false,
  autoResubscribe: false,
  maxRetriesPerRequest: 0,
  commandTimeout: TIMEOUT_MS,
  connectTimeout: TIMEOUT_MS,
  // A connection that leaves a command unanswered this long is closed, and so replaced.
  socketTimeout: TIMEOUT_MS,
  disconnectTimeout: 0,
  // After a failover, the same name leads to the new primary.
  reconnectOnError: ({ message }: Error) => message.includes('READONLY'),
  retryStrategy: (attempt: number) => Math.min(attempt * 50, 500),
};

export interface Peer<Message> {
  receive(message: Message): void | Promise<void>;
  /** The connection is back, and anything may have happened meanwhile. */
  resume(): void;
}

/**
 * One replica's connections: scripts to Redis, and messages to all replicas. Each failure is a 503.
 */
export class Link<Message> {
  readonly #id = crypto.randomUUID();
  readonly replicaKey = `${PREFIX}:replica:${this.#id}`;
  readonly #commands: Redis;
  readonly #subscriber: Redis;
  /** Channels are shared by all databases, so the name includes the database's number. */
  readonly #channel: string;
  readonly #host: string;
  readonly #peer: Peer<Message>;
  readonly #waiting = new Map<string, (failure: string) => void>();
  #lastError = 'the connection is closed';
  #heartbeat: NodeJS.Timeout | undefined;
  /** For each connection, how many heartbeats have passed since its last ping was answered. */
  readonly #missedBeats = new Map<Redis, number>();

  constructor(url: string, peer: Peer<Message>) {
    this.#commands = new Redis(url, CLIENT_OPTIONS);
    this.#subscriber = new Redis(url, CLIENT_OPTIONS);
    this.#channel = `${PREFIX}:${this.#commands.options.db ?? 0}`;
    this.#host = new URL(url).host;
    this.#peer = peer;
    for (const { name, lua } of SCRIPTS) {
      this.#commands.defineCommand(`apimock_${name}`, {
        lua,
        numberOfKeys: SANDBOX_KEYS.length + 1,
      });
    }
    for (const client of [this.#commands, this.#subscriber]) {
      client.on('error', (error) => this.#rememberError(error));
    }
    this.#subscriber.on('message', (channel, text) => {
      if (channel === this.#channel) {
        return this.#answer(text).catch((error) => this.#rememberError(error));
      }
      return this.#waiting.get(text.slice(0, TICKET_LENGTH))?.(text.slice(TICKET_LENGTH));
    });
  }

  async connect(): Promise<void> {
    const subscribe = (): Promise<unknown> =>
      this.#subscriber.subscribe(this.#channel, `${this.#channel}:${this.#id}`);
    await this.#orUnavailable(
      Promise.all([this.#commands.connect(), this.#subscriber.connect().then(subscribe)]),
    );
    // If the database does not exist, ioredis only emits an event and goes on in database 0.
    const { db } = this.#commands.options;
    if (db) await this.#orUnavailable(this.#commands.select(db));
    await this.#claimFormat();
    this.#heartbeat = setInterval(() => this.#beat(), HEARTBEAT_MS).unref();
    this.#commands.on('ready', () => this.#peer.resume());
    this.#subscriber.on('ready', () =>
      subscribe().then(
        () => this.#peer.resume(),
        () => this.#subscriber.disconnect(true),
      ),
    );
  }

  run<Result>(
    script: ScriptName,
    sandbox: string,
    args: (string | number)[] = [],
  ): Promise<Result> {
    const keys = [
      `${PREFIX}:sandboxes`,
      ...SANDBOX_KEYS.map((key) => `${PREFIX}:sandbox:${encodeURIComponent(sandbox)}:${key}`),
    ];
    const command = Reflect.get(this.#commands, `apimock_${script}`) as (
      args: unknown[],
    ) => Promise<Result>;
    return this.#orUnavailable(command.call(this.#commands, [...keys, ...args]));
  }

  /**
   * Returns once every replica, this one too, has acted on the message. It stops waiting for one
   * that hangs. Gives the reason if one has failed.
   */
  async broadcast(message: Message): Promise<string> {
    const ticket = crypto.randomUUID();
    let answers = 0;
    let listeners = Infinity;
    let firstError = '';
    let timer: NodeJS.Timeout | undefined;
    const answered = new Promise<void>((resolve) => {
      this.#waiting.set(ticket, (failure) => {
        firstError ||= failure;
        if (++answers >= listeners) resolve();
      });
      timer = setTimeout(resolve, TIMEOUT_MS);
    });
    try {
      listeners = await this.#orUnavailable(
        this.#commands.publish(this.#channel, JSON.stringify({ from: this.#id, ticket, message })),
      );
      if (this.#subscriber.status !== 'ready') await this.#peer.receive(message);
      else if (answers < listeners) await answered;
      return firstError;
    } finally {
      clearTimeout(timer);
      this.#waiting.delete(ticket);
    }
  }

  isAvailable(): boolean {
    const clients = [this.#commands, this.#subscriber];
    return clients.every(
      (client) => client.status === 'ready' && (this.#missedBeats.get(client) ?? 0) < 2,
    );
  }

  #beat(): void {
    for (const client of [this.#commands, this.#subscriber]) {
      this.#missedBeats.set(client, (this.#missedBeats.get(client) ?? 0) + 1);
      client.ping().then(
        () => this.#missedBeats.delete(client),
        () => {},
      );
    }
  }

  close(): void {
    clearInterval(this.#heartbeat);
    this.#commands.disconnect();
    this.#subscriber.disconnect();
  }

  async #claimFormat(): Promise<void> {
    const found = Number(await this.#orUnavailable(this.#commands.get(VERSION_KEY)));
    if (found > VERSION) {
      throw new Error(
        `Redis at ${this.#host} has keys of version ${found}, ` +
          `and this apimock reads up to ${VERSION}. Upgrade apimock.`,
      );
    }
    if (found === 0) await this.#orUnavailable(this.#commands.setnx(VERSION_KEY, VERSION));
  }

  async #answer(text: string): Promise<void> {
    const { from, ticket, message } = JSON.parse(text);
    let failure = '';
    try {
      await this.#peer.receive(message);
    } catch (error) {
      failure = errorMessage(error);
    }
    await this.#commands.publish(`${this.#channel}:${from}`, ticket + failure);
  }

  #rememberError(error: unknown): void {
    if (!(error instanceof Problem)) this.#lastError = errorMessage(error) || this.#lastError;
  }

  #orUnavailable<Result>(call: Promise<Result>): Promise<Result> {
    return call.catch((error) => {
      const cause = this.#commands.status === 'ready' ? errorMessage(error) : this.#lastError;
      throw new Problem(
        'UNAVAILABLE',
        `The store, Redis at ${this.#host}, is not available: ${cause.replace(/\.$/, '')}.`,
      );
    });
  }
}
