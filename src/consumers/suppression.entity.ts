import { Column, Entity, ForeignKey, Index } from 'typeorm';
import { TopicEntity } from '../capabilities/topic.entity';
import { IdColumn } from '../platform/database/columns';

/** An opt-out of someone who is erased, so that an import does not sign their address up again. */
@Entity('suppression')
export class SuppressionEntity {
  @IdColumn()
  id!: string;

  /** Keyed by APP_SECRET, since a plain hash of a phone number is undone by trying them all. */
  @Column('bytea')
  @Index('suppression_address')
  addressHash!: Buffer;

  /** Null if they erased themselves, which leaves everything. */
  @Column('uuid', { nullable: true })
  @ForeignKey(() => TopicEntity, { onDelete: 'CASCADE' })
  topicId!: string | null;
}
