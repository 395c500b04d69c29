import { statfsSync } from 'node:fs';
import { Injectable, Logger } from '@nestjs/common';
import type { Pool } from 'pg';
import { DataSource } from 'typeorm';
import type { PostgresDriver } from 'typeorm/driver/postgres/PostgresDriver.js';
import { codeOf, messageOf } from '../errors/caught';
import { Problem } from '../errors/problem';
import { RepeatFilter } from '../errors/repeat-filter';
import { Coalescer } from './coalescer';
import { Database } from './database';
import { DATABASE_FAULTS, type DatabaseFault, databaseFaultOf } from './database-faults';
import { PoolWatch } from './pool-watch';

/** Changes nothing, but needs permission to write, and room for a small temporary file. */
const PROBE = `DELETE FROM installation WHERE false; SET LOCAL work_mem = 64;
  SELECT count(*) FROM generate_series(1, 5000)`;
const TEMPORARY_FILES_FORBIDDEN = '53400';
const PROBE_TIMEOUT_MS = 10_000;
/** The probe may fit where real work does not, so a refusal of real work counts for this long. */
const REFUSAL_COUNTS_MS = 3000;
const RENEWAL_GAP_MS = 1000;
/** PostgreSQL stops when it has no room for one more file of its write-ahead log. */
const WAL_FILE_BYTES = 16 * 2 ** 20;

/** Knows whether the database can take an alert, and if not, why. */
@Injectable()
export class DatabaseHealth {
  private readonly logger = new Logger('Database');
  private readonly reports = new RepeatFilter();
  private readonly pool: PoolWatch;
  private readonly probes = Coalescer.shared(() => this.probe());
  private refusal?: { fault: DatabaseFault; at: number };
  private renewedAt = -Infinity;
  private folder?: string;

  constructor(
    private readonly database: Database,
    source: DataSource,
  ) {
    this.pool = new PoolWatch((source.driver as PostgresDriver).master as Pool, (error) => this.note(error));
  }

  /** For a database on this machine, whose disk can be looked at when it cannot speak for itself. */
  keepsDataIn(folder: string): void {
    this.folder = folder;
  }

  /** Throws what `problemOf` explains, if an alert would be refused. */
  async assertReady(): Promise<void> {
    await this.probes.run();
    if (this.refusal && performance.now() - this.refusal.at < REFUSAL_COUNTS_MS)
      throw this.problem(this.refusal.fault);
  }

  /** What to tell a caller, if the error means that the database cannot do its work. */
  problemOf(error: unknown): Problem | undefined {
    const found = databaseFaultOf(error);
    if (!found) return undefined;
    const fault = found === 'down' && this.diskIsFull() ? 'full' : found;
    this.report(fault, error);
    return this.problem(fault);
  }

  private problem(fault: DatabaseFault): Problem {
    return new Problem('unavailable', `${DATABASE_FAULTS[fault]} Try again shortly.`);
  }

  private report(fault: DatabaseFault, error: unknown): void {
    if (this.reports.isNews(fault)) this.logger.error(`${DATABASE_FAULTS[fault]} ${messageOf(error)}`);
  }

  private async probe(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise((_, reject) => {
      timer = setTimeout(() => reject(this.problem('down')), PROBE_TIMEOUT_MS);
    });
    try {
      await Promise.race([this.database.execute(PROBE), timeout]);
    } catch (error) {
      if (codeOf(error) !== TEMPORARY_FILES_FORBIDDEN) throw error;
    } finally {
      clearTimeout(timer);
    }
  }

  private note(error: unknown): void {
    const fault = databaseFaultOf(error);
    if (fault !== 'full' && fault !== 'readOnly') return;
    this.refusal = { fault, at: performance.now() };
    this.report(fault, error);
    if (fault !== 'readOnly' || performance.now() - this.renewedAt < RENEWAL_GAP_MS) return;
    // A connection stays read-only after a failover, or after the setting that made it so is undone.
    this.renewedAt = performance.now();
    this.pool.renew().catch((failure: unknown) => this.report('down', failure));
  }

  private diskIsFull(): boolean {
    if (!this.folder) return false;
    try {
      const { bavail, bsize } = statfsSync(this.folder);
      return bavail * bsize < WAL_FILE_BYTES;
    } catch (error) {
      this.report('storage', error);
      return false;
    }
  }
}
