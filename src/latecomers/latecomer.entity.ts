import { Column, Entity, Index } from 'typeorm';
import { IdColumn, NowColumn } from '../platform/database/columns';

/** That someone may now be covered by a warning that went out before. It is deleted once they have been written down. */
@Entity('latecomer')
@Index('latecomer_due', ['dueAt'])
export class LatecomerEntity {
  @IdColumn()
  id!: string;

  /** Null after shapes were stored, which may have placed anyone. No foreign key: one who is gone is simply not found. */
  @Column('uuid', { nullable: true })
  consumerId!: string | null;

  /** Null for all of their subscriptions. */
  @Column('uuid', { nullable: true })
  subscriptionId!: string | null;

  /** Later than now while it waits for another try. */
  @NowColumn()
  dueAt!: Date;
}
