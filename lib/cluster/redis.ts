// The connection to Redis, and the packages that need it.
import { setTimeout as pause } from 'node:timers/promises';

import type * as BullMQ from 'bullmq';
import type { Redis, RedisOptions } from 'ioredis';

import { loadPeer } from '../core/host/peers.js';
import { readAddress, scrubbed } from './address.js';
import { ClusterError } from './wire.js';

const CONNECT_MS = 5000;
const RETRY_MS = 250;
const TICK_MS = 100;
const INSTALL = 'bullmq ioredis';

/** The replies of a Redis that is in the midst of a restart, a failover or someone's long script. */
const PASSING = /(^|-)(LOADING|BUSY|MASTERDOWN|CLUSTERDOWN|TRYAGAIN|NOREPLICAS)\b/;

export const isFull = (error: Error): boolean => /\bOOM\b/.test(error.message);

/** How long to wait for an answer, and what ends the waiting early. */
export interface Patience {
  readonly timeout: number;
  readonly signal?: AbortSignal | undefined;
}

/** Ends a connection in any state. A plain `disconnect` waits for a silent server. */
function sever(connection: Redis): void {
  // A BullMQ worker that is closing retries after ioredis's own error at once, and for ever.
  connection.sendCommand = (command) => {
    command.reject(new ClusterError('the link to Redis has been closed'));
    return command.promise;
  };
  if (connection.status === 'end') return;
  connection.disconnect();
  connection.stream?.destroy();
  // ioredis 5 would leave its commands waiting, as there is no socket whose end fails them.
  if (connection.status !== 'reconnecting') return;
  connection.connect().catch(() => undefined);
  connection.disconnect();
}

export class Link {
  readonly bullmq: typeof BullMQ;
  readonly connection: Redis;
  /** What BullMQ puts before the name of the queue, in each key. */
  readonly prefix: string;
  queue!: BullMQ.Queue;
  /** With those that BullMQ makes of it. */
  private readonly connections: Redis[];
  private reconnects = false;
  private latest: unknown;

  private constructor(
    private readonly name: string,
    given: unknown,
    defaults: RedisOptions,
  ) {
    const address = readAddress(name, given);
    this.bullmq = loadPeer(name, 'bullmq', INSTALL) as typeof BullMQ;
    const Client = loadPeer(name, 'ioredis', INSTALL) as {
      Redis: new (...given: unknown[]) => Redis;
    };
    const fixed: RedisOptions = {
      lazyConnect: true,
      maxRetriesPerRequest: null,
      retryStrategy: () => (this.reconnects ? RETRY_MS : null),
    };
    // After a failover, the name leads to the new master, but an open socket to the old one.
    const reconnectOnError = ({ message }: Error): 2 | false => /\bREADONLY\b/.test(message) && 2;
    const connection =
      typeof address === 'string'
        ? new Client.Redis(address, { reconnectOnError, ...defaults, ...fixed })
        : new Client.Redis({ reconnectOnError, ...defaults, ...address, ...fixed });
    connection.on('error', (error) => (this.latest = error));
    // BullMQ's scripts make keys of their own, so it must add the prefix itself.
    this.prefix = `${connection.options.keyPrefix ?? ''}bull`;
    connection.options.keyPrefix = '';
    this.connections = [(this.connection = connection)];
    const duplicate = connection.duplicate.bind(connection);
    connection.duplicate = (options?: RedisOptions) => {
      const twin = duplicate(options).on('error', () => undefined);
      this.connections.push(twin);
      return twin;
    };
  }

  /** The first connection is tried once. One that is lost later is tried again until `close`. */
  static async open(
    name: string,
    address: unknown,
    queueName: string,
    { signal, ...defaults }: RedisOptions & { signal?: AbortSignal | undefined } = {},
  ): Promise<Link> {
    const link = new Link(name, address, defaults);
    const { bullmq, connection, prefix } = link;
    const patience = { timeout: CONNECT_MS, signal };
    try {
      await link.ask(() => connection.connect(), patience);
      link.reconnects = true;
      link.queue = new bullmq.Queue(queueName, { connection, prefix }).on('error', () => undefined);
      // Redis Cluster refuses this unless all the keys of the queue are on this very node.
      const keys = ['wait', 'active'].map((kind) => link.queue.toKey(kind));
      await link.ask(() => connection.exists(keys), patience);
      return link;
    } catch (error) {
      link.close();
      throw error;
    }
  }

  /** The answer to a command that may safely run twice. It fails as a ClusterError, or by the signal. */
  ask<T>(command: () => Promise<T>, { timeout, signal }: Patience): Promise<T> {
    let [isOver, waited] = [false, 0];
    let [timer, abort]: [NodeJS.Timeout?, (() => void)?] = [];
    const answer = async (): Promise<T> => {
      for (;;) {
        try {
          const result = await command();
          this.latest = undefined;
          return result;
        } catch (error) {
          if (isOver || !PASSING.test(scrubbed(error).message)) throw this.explain(error);
          this.latest = error;
          await pause(RETRY_MS, undefined, { ref: false });
          if (isOver) throw this.explain(error);
        }
      }
    };
    return new Promise<T>((resolve, reject) => {
      signal?.throwIfAborted();
      signal?.addEventListener('abort', (abort = () => reject(signal.reason as Error)));
      // Ticks are counted, since time in which this process was busy is no fault of Redis.
      timer = setInterval(() => {
        if ((waited += TICK_MS) < timeout) return;
        reject(this.unreachable(this.latest ?? new Error(`it gave no answer in ${timeout} ms`)));
      }, TICK_MS);
      answer().then(resolve, reject);
    }).finally(() => {
      isOver = true;
      clearInterval(timer);
      if (abort) signal?.removeEventListener('abort', abort);
    });
  }

  private failure(words: string, cause: Error): ClusterError {
    const { host, port, path, sentinels, name } = this.connection.options;
    const place = sentinels ? `the sentinels' ${name}` : (path ?? `${host}:${port}`);
    return new ClusterError(`${this.name}: Redis at ${place} ${words}`, { cause });
  }

  private unreachable(error: unknown): ClusterError {
    const cause = scrubbed(error);
    return this.failure(`cannot be reached: ${cause.message}`, cause);
  }

  /** An error of a command as a ClusterError, with the cure if there is one. */
  explain(error: unknown): ClusterError {
    if (this.connection.status !== 'ready') return this.unreachable(this.latest ?? error);
    const cause = scrubbed(error);
    const [kind, , node] = cause.message.split(' ');
    if (kind === 'CROSSSLOT')
      return this.failure(
        `is part of a Redis Cluster, where the name of the queue must be in braces; pass queue: '{${this.queue.name}}' to run and to startWorker`,
        cause,
      );
    if (kind === 'MOVED')
      return this.failure(
        `is part of a Redis Cluster, which keeps this queue at ${node}; pass that node as redis`,
        cause,
      );
    if (isFull(cause))
      return this.failure(
        'has reached its maxmemory; raise that, or pass more rows for fewer partial results',
        cause,
      );
    return this.failure(`refused a command: ${cause.message}`, cause);
  }

  /** At once. Commands that are under way fail. */
  close(): void {
    this.reconnects = false;
    this.queue?.close().catch(() => undefined);
    this.connections.forEach(sever);
  }
}
