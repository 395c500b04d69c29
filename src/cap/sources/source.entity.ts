import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { IdColumn, NowColumn } from '../../platform/database/columns';
import type { Identity } from '../intake/cap-intake';
import type { Urls } from '../presets/preset';
import type { Watched } from './absence';
import type { Alarm } from './health';

/** A URL that is polled for alerts. */
@Entity('cap_source')
export class SourceEntity {
  @IdColumn()
  id!: string;

  /** Percent-encoded, and so short enough for its index. */
  @Column('text', { unique: true })
  url!: string;

  @Column('text', { nullable: true })
  preset!: string | null;

  @Column('text', { nullable: true })
  region!: string | null;

  @Column('text', { nullable: true })
  mirror!: string | null;

  /** Only those that the operator gave. */
  @Column('json', { default: {} })
  urls!: Urls;

  @Column('text', { nullable: true })
  contact!: string | null;

  /** Sealed JSON. */
  @Column('bytea', { nullable: true })
  headers!: Buffer | null;

  @Column('text', { array: true, default: [] })
  headerNames!: string[];

  @Column('boolean', { default: false })
  fullState!: boolean;

  /** Whose alerts they count as. It need not be registered. */
  @Column('text')
  producerId!: string;

  /** By name: while there is no such topic, polls fail and say so. */
  @Column('text')
  topic!: string;

  @Column('integer')
  intervalSeconds!: number;

  @Column('boolean')
  enabled!: boolean;

  /** The headers that make the next request conditional. */
  @Column('json', { nullable: true })
  conditions!: Record<string, string> | null;

  /** Of the document that was last read whole. */
  @Column('text', { nullable: true })
  digest!: string | null;

  @Column('jsonb', { default: [] })
  watched!: Watched[];

  /** Its alerts in force with an area that has no shape. */
  @Column('jsonb', { default: [] })
  unplaced!: Identity[];

  /** The next poll. Null while one is running, unless another has been asked for since. */
  @Column('timestamptz', { nullable: true })
  dueAt!: Date | null;

  @Column('uuid', { nullable: true })
  lease!: string | null;

  @Column('timestamptz', { nullable: true })
  leaseEndsAt!: Date | null;

  @Column('timestamptz', { nullable: true })
  lastPolledAt!: Date | null;

  @Column('timestamptz', { nullable: true })
  lastSuccessAt!: Date | null;

  @Column('text', { nullable: true })
  lastError!: string | null;

  @Column('timestamptz', { nullable: true })
  lastErrorAt!: Date | null;

  /** Polls that have failed in a row. */
  @Column('integer', { default: 0 })
  failures!: number;

  @Column('integer', { default: 0 })
  alertsTaken!: number;

  @Column('text', { nullable: true })
  shapesError!: string | null;

  /** Since when entries or shapes have been failing. */
  @Column('timestamptz', { nullable: true })
  degradedAt!: Date | null;

  @Column('text', { nullable: true })
  alarm!: Alarm;

  @NowColumn()
  createdAt!: Date;

  /** When it was added, switched on or given another URL. Silence before that does not count. */
  @NowColumn()
  startedAt!: Date;
}

/** An entry that a source lists, once it has been tried. */
@Entity('cap_source_entry')
export class SourceEntryEntity {
  @PrimaryColumn('uuid')
  @ForeignKey(() => SourceEntity, { onDelete: 'CASCADE' })
  sourceId!: string;

  /** A hash of the entry, so that one that changes is read again. */
  @PrimaryColumn('text')
  key!: string;

  @Column('text')
  label!: string;

  /** Those in it that are part of the source's state. */
  @Column('jsonb', { default: [] })
  alerts!: Identity[];

  /** Null once it is taken. */
  @Column('text', { nullable: true })
  error!: string | null;

  @Column('integer')
  attempts!: number;

  @Column('timestamptz', { nullable: true })
  retryAt!: Date | null;
}
