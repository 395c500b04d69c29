import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { NotificationEntity } from '../notifications/notification.entity';
import type { CapAlert } from './document/cap-alert';

/** The CAP alert that a notification was made from. */
@Entity('cap_alert')
@Index('cap_alert_identity', ['producerId', 'identifier', 'sender', 'sent'], { unique: true })
@Index('cap_alert_late', ['producerId', 'notificationId'], { where: 'came_late' })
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

  /** It arrived after an alert that references it. */
  @Column('boolean', { default: false })
  cameLate!: boolean;
}

/** That an Update or Cancel replaces an alert, which may be yet to arrive. Only those that act on it are kept. */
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
