import { Column, Entity, Index } from 'typeorm';
import type { Actor } from '../audit/actor';
import { IdColumn, NowColumn } from '../platform/database/columns';
import type { Priority } from '../platform/queue/workload';
import type { Bulletin } from '../rendering/bulletin';

export const APPROVAL_STATES = ['pending', 'approved', 'rejected', 'withdrawn', 'expired'] as const;
export type ApprovalState = (typeof APPROVAL_STATES)[number];

/** Why one can no longer be sent: its time is up, the alert has had a later follow-up, or its sender or topic is gone. */
export const LAPSES = ['time', 'overtaken', 'removed'] as const;
export type Lapse = (typeof LAPSES)[number];

/** Enough to list it without loading its shapes and files. */
export interface Summary {
  messageType: string;
  headline?: Bulletin['headline'];
  textMessage?: unknown;
  priority?: Priority;
  drill?: true;
  sendAt?: string;
  /** For an update, the notification that its sender named. */
  updates?: string;
}

export interface Decision {
  at: string;
  by?: Actor;
  reason?: string;
  isOverride?: boolean;
  lapse?: Lapse;
}

/** An operator's alert or update that waits for a second operator. What it would send never changes. */
@Entity('approval')
@Index('approval_idempotency', ['senderId', 'idempotencyKey'], { unique: true })
@Index('approval_pending', ['id'], { where: "state = 'pending'" })
@Index('approval_expiry', ['expiresAt'])
export class ApprovalEntity {
  @IdColumn()
  id!: string;

  @Column('text', { default: 'pending' })
  state!: ApprovalState;

  /** No foreign key here or on the sender: one that loses either must end openly. */
  @Column('text')
  topic!: string;

  @Column('uuid')
  senderId!: string;

  @Column('text')
  senderName!: string;

  /** As counted when it was submitted. */
  @Column('integer')
  people!: number;

  @Column('json')
  summary!: Summary;

  @Column('json')
  draft!: object;

  /** For an update, the latest notification of its thread when it was submitted. */
  @Column('uuid', { nullable: true })
  followsId!: string | null;

  @Column('text', { nullable: true })
  idempotencyKey!: string | null;

  @Column('bytea', { nullable: true })
  requestHash!: Buffer | null;

  @NowColumn()
  createdAt!: Date;

  @Column('timestamptz')
  expiresAt!: Date;

  @Column('timestamptz')
  remindAt!: Date;

  @Column('json', { nullable: true })
  decision!: Decision | null;

  /** What it became. */
  @Column('uuid', { nullable: true })
  notificationId!: string | null;
}

export type Approval = Omit<ApprovalEntity, 'draft' | 'idempotencyKey' | 'remindAt'> & {
  /** Set if it is pending and can no longer be sent. */
  lapse: Lapse | null;
};
