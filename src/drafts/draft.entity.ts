import { Column, Entity, ForeignKey } from 'typeorm';
import { OperatorEntity } from '../auth/operator.entity';
import { TopicEntity } from '../capabilities/topic.entity';
import { IdColumn, NowColumn } from '../platform/database/columns';
import type { JsonObject } from '../platform/text/json';

/** A request to notify that has not been sent. With a name it is a saved alert, which its topic's senders share. */
@Entity('draft')
export class DraftEntity {
  @IdColumn()
  id!: string;

  @Column('text', { nullable: true })
  name!: string | null;

  /** Null for a saved alert, which outlives its author's account, and for the admin token's drafts. */
  @Column('uuid', { nullable: true })
  @ForeignKey(() => OperatorEntity, { onDelete: 'CASCADE' })
  operatorId!: string | null;

  @Column('text', { nullable: true })
  @ForeignKey(() => TopicEntity, 'name', { onDelete: 'CASCADE' })
  topic!: string | null;

  @Column('json')
  request!: JsonObject;

  @Column('integer', { nullable: true })
  validForMinutes!: number | null;

  @NowColumn()
  updatedAt!: Date;
}
