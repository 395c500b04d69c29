import { Injectable } from '@nestjs/common';
import Redis, { RedisOptions } from 'ioredis';
import { Settings } from '../config/settings';
import type { Installation } from '../database/installation';

const COMMAND_TIMEOUT_MS = 2000;
const RECONNECT_MS = 500;
const PATIENCE_WITH_CLOSE_MS = 1000;

export function keyPrefixOf({ name }: Installation): string {
  return `tocsin:${name}`;
}

function reconnect(connection: Redis): void {
  // In any other state it is about to connect anew.
  if (['connect', 'ready'].includes(connection.status)) connection.disconnect(true);
}

/** Bull's connections. They are made here so that they can be renewed, and close even while Redis is down. */
@Injectable()
export class RedisConnections {
  /** Why a connection last failed. A command that waited for it is told only that it gave up. */
  lastError?: Error;
  private readonly opened: Redis[] = [];
  private commands?: Redis;
  private subscriber?: Redis;

  constructor(private readonly settings: Settings) {}

  clientFor(purpose: 'client' | 'subscriber' | 'bclient'): Redis {
    if (purpose === 'client')
      return (this.commands ??= this.open({ commandTimeout: COMMAND_TIMEOUT_MS, maxRetriesPerRequest: 1 }));
    const waitsForever = { maxRetriesPerRequest: null, enableReadyCheck: false };
    // ioredis leaves a refused resubscription unhandled, which ends the process. Bull subscribes only for
    // delayed jobs, and there are none.
    if (purpose === 'subscriber')
      return (this.subscriber ??= this.open({ ...waitsForever, autoResubscribe: false }));
    return this.open(waitsForever);
  }

  reconnectCommands(): void {
    if (this.commands) reconnect(this.commands);
  }

  reconnectListeners(): void {
    for (const connection of this.opened) if (connection !== this.commands) reconnect(connection);
  }

  /** Bull reconnects as it closes, and would wait for a silent Redis for ever, so it is cut off if it is slow. */
  async closeAfter(queuesClosed: Promise<unknown>): Promise<void> {
    const cutOff = setInterval(() => this.disconnect(), PATIENCE_WITH_CLOSE_MS);
    await queuesClosed.finally(() => clearInterval(cutOff));
    this.disconnect();
  }

  private disconnect(): void {
    for (const connection of this.opened) connection.disconnect();
  }

  private open(options: RedisOptions): Redis {
    const { redisUrl, redisTls: tls } = this.settings;
    if (!redisUrl) throw new Error('There is no Redis to connect to.');
    const connection = new Redis(redisUrl, { ...options, tls, retryStrategy: () => RECONNECT_MS });
    // Every queue listens on the shared connections.
    connection.setMaxListeners(0).on('error', (error) => (this.lastError = error));
    this.opened.push(connection);
    return connection;
  }
}
