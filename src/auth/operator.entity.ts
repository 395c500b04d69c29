import { Column, Entity, ForeignKey, Index } from 'typeorm';
import { IdColumn, NowColumn } from '../platform/database/columns';

/** Each may do all that the one before it may. */
export const OPERATOR_ROLES = ['viewer', 'sender', 'admin'] as const;
export type OperatorRole = (typeof OPERATOR_ROLES)[number];

/** A member of staff with an account of their own. */
@Entity('operator')
export class OperatorEntity {
  @IdColumn()
  id!: string;

  @Column('text')
  email!: string;

  /** The address in lower case. */
  @Column('text', { unique: true })
  emailKey!: string;

  @Column('text')
  name!: string;

  @Column('text')
  role!: OperatorRole;

  /** The names of the topics on which a sender may send. `*` is all. */
  @Column('text', { array: true })
  topics!: string[];

  /** Of the mails that they get. */
  @Column('text')
  language!: string;

  /** The issuer and subject under which single sign-on knows them. */
  @Column('text', { nullable: true, unique: true })
  ssoIdentity!: string | null;

  @Column('timestamptz', { nullable: true })
  signedInAt!: Date | null;

  @NowColumn()
  createdAt!: Date;
}

export type Operator = Pick<OperatorEntity, 'id' | 'name' | 'email' | 'role' | 'topics'>;

/** A session, or a token for a program. Only its hash is stored. */
@Entity('operator_token')
export class OperatorTokenEntity {
  @IdColumn()
  id!: string;

  @Column('uuid')
  @ForeignKey(() => OperatorEntity, { onDelete: 'CASCADE' })
  @Index('operator_token_operator')
  operatorId!: string;

  @Column('text', { nullable: true })
  name!: string | null;

  @Column('bytea', { unique: true })
  hash!: Buffer;

  @NowColumn()
  createdAt!: Date;

  /** Only a session has an end. */
  @Column('timestamptz', { nullable: true })
  expiresAt!: Date | null;
}
