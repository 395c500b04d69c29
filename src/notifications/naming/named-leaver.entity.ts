import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';

/** Someone whom a notification named, and who was not told because they had left its topic. */
@Entity('named_leaver')
@Index('named_leaver_consumer', ['consumerId', 'notificationId'])
export class NamedLeaverEntity {
  @PrimaryColumn('uuid')
  @ForeignKey('notification', 'id', { onDelete: 'CASCADE' })
  notificationId!: string;

  @PrimaryColumn('uuid')
  @ForeignKey('consumer', 'id', { onDelete: 'CASCADE' })
  consumerId!: string;

  @Column('text', { nullable: true })
  namedGroup!: string | null;
}
