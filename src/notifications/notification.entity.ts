import { Column, Entity, Index } from 'typeorm';
import type { NamedValue } from '../matching/parameters';
import type { Area } from '../matching/places';
import { IdColumn, NowColumn } from '../platform/database/columns';
import type { JsonObject } from '../platform/text/json';
import type { Bulletin, Followup, Resource } from '../rendering/bulletin';
import type { Warning } from './warning';

export interface InfoElement {
  parameters?: NamedValue[];
  areas?: Area[];
  resources?: Resource[];
  payload?: JsonObject;
  /** A language tag. Elements that have one are taken for translations, of which a person is shown one. */
  language?: string;
}

export interface Content {
  /** An exercise. Every message says so, and none is posted in public. */
  drill?: true;
  headline?: Bulletin['headline'];
  commonPayload: JsonObject;
  infoElements: InfoElement[];
  followup?: Followup;
  /** Only for an agency's warning, whose follow-ups are decided for each person. */
  warning?: Warning;
}

/** Who it is for. The Audience registered under `kind` reads the rest. */
export interface AudienceSpec {
  kind: string;
}

/** What a producer said, stored once. */
@Entity('notification')
@Index('notification_producer', ['producerId', 'id'])
@Index('notification_idempotency', ['producerId', 'idempotencyKey'], {
  unique: true,
  where: 'idempotency_key IS NOT NULL',
})
@Index('notification_owner', ['owner'], { where: 'owner IS NOT NULL' })
@Index('notification_thread', ['threadId', 'id'], { where: 'thread_id IS NOT NULL' })
@Index('notification_thread_unfinished', ['threadId', 'id'], {
  where: 'thread_id IS NOT NULL AND fanned_out_at IS NULL',
})
@Index('notification_unfinished', ['isSmall', 'rank', 'fanOutDueAt', 'id'], {
  where: 'fanned_out_at IS NULL',
})
export class NotificationEntity {
  @IdColumn()
  id!: string;

  /** No foreign key here or on the topic: the record outlives both. */
  @Column('text')
  producerId!: string;

  @Column('text', { nullable: true })
  topic!: string | null;

  @Column('uuid', { nullable: true })
  topicId!: string | null;

  @Column('text')
  messageType!: string;

  @Column('text', { array: true })
  referenceIds!: string[];

  @Column('json')
  content!: Content;

  /** The size of `content`, so that a page can be cut before it is loaded. */
  @Column('integer')
  bytes!: number;

  /** Around its areas, for the `bbox` filter. */
  @Column('box', { array: true })
  boxes!: string[];

  @Column('json')
  audience!: AudienceSpec;

  /** The one username that it is about. Erasing that person deletes it. */
  @Column('text', { nullable: true })
  owner!: string | null;

  /** For a follow-up, the notifications that began its thread, oldest first. */
  @Column('uuid', { array: true, nullable: true })
  origins!: string[] | null;

  /** Set once it is a follow-up, or has one. */
  @Column('uuid', { nullable: true })
  threadId!: string | null;

  /** The follow-up that has taken its place. Nothing more of it is sent. */
  @Column('uuid', { nullable: true })
  supersededBy!: string | null;

  @Column('smallint')
  rank!: number;

  @Column('timestamptz', { nullable: true })
  sendAt!: Date | null;

  @Column('timestamptz', { nullable: true })
  expiresAt!: Date | null;

  @Column('text', { array: true })
  warnings!: string[];

  @Column('text', { nullable: true })
  idempotencyKey!: string | null;

  @Column('bytea', { nullable: true })
  requestHash!: Buffer | null;

  /** Consumers who matched or were named. */
  @Column('integer', { default: 0 })
  matched!: number;

  /** It is fanned out in a batch with others. */
  @Column('boolean')
  isSmall!: boolean;

  /** The scheduled time, the next try or the end of the lease. Null while it is ready, and once it is done. */
  @Column('timestamptz', { nullable: true })
  fanOutDueAt!: Date | null;

  @Column('uuid', { nullable: true })
  fanOutLease!: string | null;

  @Column('text', { nullable: true })
  fanOutError!: string | null;

  /** How often a worker was lost in the middle of its fan-out. */
  @Column('smallint', { default: 0 })
  fanOutCrashes!: number;

  @Column('timestamptz', { nullable: true })
  fannedOutAt!: Date | null;

  @NowColumn()
  createdAt!: Date;
}

export type Notification = Pick<
  NotificationEntity,
  | 'id'
  | 'producerId'
  | 'topic'
  | 'topicId'
  | 'messageType'
  | 'referenceIds'
  | 'content'
  | 'audience'
  | 'owner'
  | 'origins'
  | 'rank'
  | 'sendAt'
  | 'expiresAt'
  | 'createdAt'
>;
