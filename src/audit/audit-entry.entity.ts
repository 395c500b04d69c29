import { Column, Entity, Index } from 'typeorm';
import { IdColumn, NowColumn } from '../platform/database/columns';
import type { Action, Subject } from './actions';
import type { Actor } from './actor';

/** No foreign keys: the trail outlives what it speaks of. */
@Entity('audit_entry')
@Index('audit_entry_operator', ['operatorId', 'id'], { where: 'operator_id IS NOT NULL' })
@Index('audit_entry_rare', ['action', 'id'], { where: "action <> 'notification.send'" })
export class AuditEntryEntity {
  /** The entry that records a notification has that notification's id. */
  @IdColumn()
  id!: string;

  @NowColumn()
  at!: Date;

  @Column('json')
  actor!: Actor;

  @Column('text')
  action!: Action;

  @Column('json')
  subject!: Subject;

  /** The actor's id, if that is an operator. */
  @Column('text', { nullable: true })
  operatorId!: string | null;
}
