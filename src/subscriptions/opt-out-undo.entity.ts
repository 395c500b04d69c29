import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { NowColumn } from '../platform/database/columns';
import { OptOutEntity } from './subscription.entity';

/** What a press of an unsubscribe link changed, so that the page that followed it can put just that back. */
@Entity('opt_out_undo')
@ForeignKey(() => OptOutEntity, ['consumerId', 'topicId'], ['consumerId', 'topicId'], { onDelete: 'CASCADE' })
export class OptOutUndoEntity {
  @PrimaryColumn('uuid')
  consumerId!: string;

  @PrimaryColumn('uuid')
  topicId!: string;

  /** Known only to that page. */
  @Column('uuid')
  id!: string;

  /** The row as it was. Null for someone who had none, and was only ever named. */
  @Column('json', { nullable: true })
  subscription!: object | null;

  @NowColumn()
  leftAt!: Date;
}
