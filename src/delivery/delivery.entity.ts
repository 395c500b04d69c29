import { Column, Entity, ForeignKey, Index } from 'typeorm';
import { IdColumn, NowColumn } from '../platform/database/columns';
import type { ChannelType } from '../channel-types/channel-types';
import type { State } from './states';

/** What one provider said to one try. */
export interface Attempt {
  at: string;
  provider: string;
  outcome: string;
  reason?: string;
  /** The provider's own id for the message. */
  reference?: string;
  /** The fault was the provider's, so it used up no retry. */
  pushBack?: 'throttled' | 'unavailable';
  /** The provider had taken the message, and gave it back in a receipt. */
  returned?: true;
  doubtsAddress?: true;
  withoutAttachments?: true;
}

/** One notification to one address. */
@Entity('delivery')
@Index('delivery_unfinished', ['channel', 'rank', 'dueAt', 'id'], { where: 'ended_at IS NULL' })
@Index('delivery_parked', ['channel', 'rank', 'notificationId', 'id'], {
  where: `parked AND due_at IS NOT NULL AND state = 'queued'`,
})
@Index('delivery_consumer', ['consumerId', 'id'])
@Index('delivery_digest', ['digestId'], { where: 'digest_id IS NOT NULL' })
@Index('delivery_listed', ['notificationId', 'channel', 'address'], { where: 'listed' })
export class DeliveryEntity {
  @IdColumn()
  id!: string;

  @Column('uuid')
  @ForeignKey('notification', 'id', { onDelete: 'CASCADE' })
  @Index('delivery_notification')
  notificationId!: string;

  @Column('uuid')
  messageId!: string;

  /** No cascade: erasing a consumer keeps the bare row, so that the producer's counts stay true. */
  @Column('uuid', { nullable: true })
  @ForeignKey('consumer', 'id')
  consumerId!: string | null;

  /** No foreign key: a subscription that is gone is how a sender knows to suppress. */
  @Column('uuid', { nullable: true })
  subscriptionId!: string | null;

  /** The producer named this person. They are told until they leave the topic, with or without a subscription. */
  @Column('boolean', { default: false })
  named!: boolean;

  /** The producer listed this address. */
  @Column('boolean', { default: false })
  listed!: boolean;

  @Column('text')
  channel!: ChannelType;

  /** Null once erased. */
  @Column('text', { nullable: true })
  address!: string | null;

  @Column('smallint')
  rank!: number;

  /** Set where it is not the notification's. */
  @Column('timestamptz', { nullable: true })
  expiresAt!: Date | null;

  /** It ends an agency's warning for its person. It never expires, and only a new warning to them supersedes it. */
  @Column('boolean', { default: false })
  isEnding!: boolean;

  /** It says nothing new since this notification, so it is needless if any message has gone to its address since. */
  @Column('uuid', { nullable: true })
  repeats!: string | null;

  @Column('text', { default: 'queued' })
  state!: State;

  @Column('integer', { default: 0 })
  attempts!: number;

  /** A resend gets the whole retry schedule again. */
  @Column('integer', { default: 0 })
  attemptsBeforeResend!: number;

  /** The time of the next try, or the end of the lease. Null while it is ready, and once it has ended. */
  @Column('timestamptz', { nullable: true })
  dueAt!: Date | null;

  /** When it began to wait for a provider that pushes back. The retry period runs from then. */
  @Column('timestamptz', { nullable: true })
  waitingSince!: Date | null;

  /** All of its channel's providers were paused, so it goes before `dueAt` if one recovers. */
  @Column('boolean', { default: false })
  parked!: boolean;

  @Column('uuid', { nullable: true })
  lease!: string | null;

  @Column('text', { nullable: true })
  error!: string | null;

  /** It has been put aside for a digest, and leaves with the others that are due. */
  @Column('boolean', { default: false })
  digest!: boolean;

  /** The delivery whose id its digest last left under. */
  @Column('uuid', { nullable: true })
  digestId!: string | null;

  @Column('jsonb', { nullable: true })
  history!: Attempt[] | null;

  @NowColumn()
  createdAt!: Date;

  @Column('timestamptz', { nullable: true })
  endedAt!: Date | null;
}
