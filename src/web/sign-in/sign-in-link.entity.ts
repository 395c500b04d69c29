import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';

/** A link that has not been used yet. Its token is derived from the id, and stored nowhere. */
@Entity('sign_in_link')
export class SignInLinkEntity {
  /** For a link that was sent, the id of the notification that carries it. */
  @PrimaryColumn('uuid')
  id!: string;

  @Column('uuid')
  @ForeignKey('consumer', 'id', { onDelete: 'CASCADE' })
  @Index('sign_in_link_consumer')
  consumerId!: string;

  /** Where it was sent. It works only while the consumer still has this address. */
  @Column('text', { nullable: true })
  address!: string | null;

  @Column('timestamptz')
  expiresAt!: Date;
}
