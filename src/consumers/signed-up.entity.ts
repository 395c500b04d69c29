import { Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { ConsumerEntity } from './consumer.entity';

/** Marks someone who came through the public sign-up. Their own token opens no more than sign-up does. */
@Entity('signed_up')
export class SignedUpEntity {
  @PrimaryColumn('uuid')
  @ForeignKey(() => ConsumerEntity, { onDelete: 'CASCADE' })
  consumerId!: string;
}
