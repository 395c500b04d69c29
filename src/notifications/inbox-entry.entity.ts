import { Column, Entity, ForeignKey, PrimaryColumn, Unique } from 'typeorm';
import type { ChannelType } from '../channel-types/channel-types';
import type { Change } from '../delivery/standing';
import { IdColumn, NowColumn } from '../platform/database/columns';
import { NotificationEntity } from './notification.entity';

/**
 * One recipient of one thread: what their inbox shows, and their standing. A listed address has a standing but no
 * inbox, so its entry has an empty username. A thread's notifications sort by their ids.
 */
@Entity('inbox_entry')
@Unique(['notificationId', 'person'])
export class InboxEntryEntity {
  @PrimaryColumn('text')
  username!: string;

  @IdColumn()
  id!: string;

  /** The original of its thread. */
  @Column('uuid')
  @ForeignKey(() => NotificationEntity, { onDelete: 'CASCADE' })
  notificationId!: string;

  /** Its words. The message's variant holds the language and the elements that matched. */
  @Column('uuid')
  messageId!: string;

  @Column('uuid', { nullable: true })
  consumerId!: string | null;

  @Column('uuid', { nullable: true })
  subscriptionId!: string | null;

  /** The original's `to` named them, so the whole thread is for them unless they leave the topic. */
  @Column('boolean', { default: false })
  named!: boolean;

  /** The group by which it did, as the producer wrote it. */
  @Column('text', { nullable: true })
  namedGroup!: string | null;

  /** The consumer's id, or else a hash of the address or the username. */
  @Column('uuid', { nullable: true })
  person!: string | null;

  /** These two are a listed address. */
  @Column('text', { nullable: true })
  channel!: ChannelType | null;

  @Column('text', { nullable: true })
  address!: string | null;

  /** The follow-up that brought them into the thread, if the original did not. */
  @Column('uuid', { nullable: true })
  firstId!: string | null;

  /** The latest warning or update that a provider took for them. */
  @Column('uuid', { nullable: true })
  toldId!: string | null;

  /** The ending that a provider took for them. */
  @Column('uuid', { nullable: true })
  clearedId!: string | null;

  /** For each address, the first delivery that may have arrived there. With any, they are owed the ending. */
  @Column('uuid', { array: true, default: '{}' })
  toldBy!: string[];

  /** Their deliveries that have not ended. */
  @Column('uuid', { array: true, default: '{}' })
  pending!: string[];

  /** The delivery that last ended without reaching them, which has the reason. */
  @Column('uuid', { nullable: true })
  missedBy!: string | null;

  /** False once the thread has ended, or was said anew in a way that no longer matches them. */
  @Column('boolean', { default: true })
  covered!: boolean;

  /**
   * In the thread of an agency's warning: the last notifications that changed something for them, and how. Any
   * other left it unchanged. Null until a follow-up comes to them.
   */
  @Column('uuid', { array: true, nullable: true })
  newsIds!: string[] | null;

  @Column('text', { array: true, nullable: true })
  newsKinds!: Change[] | null;

  /** The follow-up whose words it now shows. News also resets `seen`, `deleted` and `createdAt`. */
  @Column('uuid', { nullable: true })
  latestId!: string | null;

  @Column('boolean', { default: false })
  seen!: boolean;

  @Column('boolean', { default: false })
  deleted!: boolean;

  @NowColumn()
  createdAt!: Date;

  /** Where its words stand in the user's live stream. Given when a stream first looks, not when it is written. */
  @Column('bigint', { nullable: true })
  messagePosition!: string | null;

  /** The `messageId` that the position was given for, so that a follow-up gets a new one. */
  @Column('uuid', { nullable: true })
  positionedMessageId!: string | null;

  /** Where its last marking, as seen or deleted, stands in the stream. */
  @Column('bigint', { nullable: true })
  markPosition!: string | null;
}
