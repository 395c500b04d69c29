import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { OperatorEntity } from '../../auth/operator.entity';

/** A link that has not been used yet. Its token is derived from the id, and stored nowhere. */
@Entity('operator_link')
export class OperatorLinkEntity {
  /** For a mailed link, the id of the notification that carries it. */
  @PrimaryColumn('uuid')
  id!: string;

  /** Null for the link that makes the first admin. */
  @Column('uuid', { nullable: true })
  @ForeignKey(() => OperatorEntity, { onDelete: 'CASCADE' })
  operatorId!: string | null;

  @Column('timestamptz')
  expiresAt!: Date;
}
