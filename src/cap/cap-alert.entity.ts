import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { NotificationEntity } from '../notifications/notification.entity';
import type { CapAlert } from './document/cap-alert';

/** What the issuer's licence asks to be shown with its alerts. */
export interface Credit {
  text: string;
  url?: string;
  notice?: string;
}

/** `open` while some of its warnings may hold. One that has left its source is `withdrawn`, and may come back. */
export type Life = 'open' | 'closed' | 'withdrawn';

/** The CAP alert that a notification was made from. */
@Entity('cap_alert')
@Index('cap_alert_identity', ['producerId', 'identifier', 'sender', 'sent'], { unique: true })
@Index('cap_alert_family', ['familyId', 'sent'])
@Index('cap_alert_open', ['familyId'], { where: `life = 'open'` })
@Index('cap_alert_in_force', ['inForceUntil'], { where: `life = 'open'` })
@Index('cap_alert_unsettled', ['unsettledSince'], { where: 'unsettled_since IS NOT NULL' })
@Index('cap_alert_event', { synchronize: false })
export class CapAlertEntity {
  @PrimaryColumn('uuid')
  @ForeignKey(() => NotificationEntity, { onDelete: 'CASCADE' })
  notificationId!: string;

  @Column('text')
  producerId!: string;

  @Column('text')
  identifier!: string;

  @Column('text')
  sender!: string;

  @Column('timestamptz')
  sent!: Date;

  @Column('text')
  msgType!: string;

  @Column('json')
  document!: CapAlert;

  /** The same for all documents that are linked, by references or by an event's key. Null for one that acts on nothing. */
  @Column('uuid', { nullable: true })
  familyId!: string | null;

  @Column('text', { default: 'closed' })
  life!: Life;

  /** Null if it has no end, or is not open. */
  @Column('timestamptz', { nullable: true })
  inForceUntil!: Date | null;

  /** These four are its `Outline`. */
  @Column('boolean', { default: false })
  replaces!: boolean;

  @Column('boolean', { default: false })
  ends!: boolean;

  @Column('text', { array: true, default: '{}' })
  hazards!: string[];

  @Column('text', { array: true, default: '{}' })
  eventKeys!: string[];

  /** The source that it was polled from. No foreign key: the alert outlives it. */
  @Column('uuid', { nullable: true })
  sourceId!: string | null;

  @Column('json', { nullable: true })
  credit!: Credit | null;

  /** When it was taken, for as long as the ends that it implies wait for another poll. */
  @Column('timestamptz', { nullable: true })
  unsettledSince!: Date | null;
}

/** That a document replaces or ends an alert, which may be yet to arrive. Only those that act on it are kept. */
@Entity('cap_reference')
@Index('cap_reference_target', ['producerId', 'identifier'])
export class CapReferenceEntity {
  @PrimaryColumn('uuid')
  @ForeignKey(() => CapAlertEntity, { onDelete: 'CASCADE' })
  notificationId!: string;

  @PrimaryColumn('smallint')
  position!: number;

  @Column('text')
  producerId!: string;

  @Column('text')
  identifier!: string;

  /** The one that it names, and its own, since some issuers name themselves in two ways. */
  @Column('text', { array: true })
  senders!: string[];

  /** One moment, or all earlier ones where the reference gives no time. */
  @Column('tstzrange')
  sent!: string;
}
