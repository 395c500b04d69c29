import { Entity, ForeignKey, PrimaryColumn } from 'typeorm';

/** A spam complaint that has been acted on. It is kept as long as its notification. */
@Entity('complaint')
export class ComplaintEntity {
  @PrimaryColumn('uuid')
  @ForeignKey('notification', 'id', { onDelete: 'CASCADE' })
  notificationId!: string;

  @PrimaryColumn('uuid')
  deliveryId!: string;
}
