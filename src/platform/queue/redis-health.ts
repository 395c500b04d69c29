import { Injectable, Logger, OnModuleInit } from '@nestjs/common';
import { Settings } from '../config/settings';
import { Installation } from '../database/installation';
import { Ticker } from '../time/ticker';
import { keyPrefixOf, RedisConnections } from './redis-connections';
import { explainRedisFailure } from './redis-failure';

const PROBE_INTERVAL_MS = 1000;

/** The kinds of command that adding a job takes. A replica, or a Redis out of memory, still answers a PING. */
export const PROBE = `
  local key = KEYS[1]
  redis.call('SET', key, 0) redis.call('INCR', key) redis.call('DEL', key)
  redis.call('HMSET', key, 'a', 1) redis.call('DEL', key)
  redis.call('ZADD', key, 1, 'a') redis.call('DEL', key)
  redis.call('RPUSH', key, 'a') redis.call('RPOPLPUSH', key, key) redis.call('DEL', key)
  redis.call('PUBLISH', key, '')`;

/** Knows whether Redis would take a job. */
@Injectable()
export class RedisHealth implements OnModuleInit {
  private markUp!: () => void;
  /** Resolves when Redis is well for the first time. */
  readonly firstUp = new Promise<void>((resolve) => (this.markUp = resolve));
  private readonly logger = new Logger('Redis');
  private isWell = false;
  private outageReported = false;
  private prober?: Ticker;

  constructor(
    private readonly settings: Settings,
    private readonly connections: RedisConnections,
    private readonly installation: Installation,
  ) {}

  get isUp(): boolean {
    return this.isWell && this.connections.clientFor('client').status === 'ready';
  }

  async onModuleInit(): Promise<void> {
    if (!this.settings.redisUrl) return;
    // The log is not open yet, so a fault is left for the next probe to report.
    if (!(await this.findFault())) this.noteWell();
    this.prober = new Ticker(
      PROBE_INTERVAL_MS,
      () => this.check(),
      (error) => this.logger.error({ err: error }, 'Cannot probe Redis'),
    );
  }

  async stop(): Promise<void> {
    await this.prober?.stop();
  }

  private async check(): Promise<void> {
    let fault = await this.findFault();
    // One timeout may only mean that this process was busy.
    if (fault && this.isWell) fault = await this.findFault();
    if (fault) this.noteFault(fault);
    else this.noteWell();
  }

  private noteFault(fault: string): void {
    if (!this.outageReported) this.logger.warn(`Redis is down, so work runs in-process: ${fault}`);
    this.outageReported = true;
    this.isWell = false;
    // After a failover the same address leads to the new primary, but an open connection does not.
    this.connections.reconnectCommands();
  }

  private noteWell(): void {
    if (this.outageReported) {
      this.logger.log('Redis is back.');
      this.connections.reconnectListeners();
    }
    this.outageReported = false;
    this.isWell = true;
    this.connections.lastError = undefined;
    this.markUp();
  }

  private async findFault(): Promise<string | undefined> {
    const client = this.connections.clientFor('client');
    try {
      await client.eval(PROBE, 1, `${keyPrefixOf(this.installation)}:probe`);
      return undefined;
    } catch (error) {
      return explainRedisFailure(client.status === 'ready' ? error : (this.connections.lastError ?? error));
    }
  }
}
