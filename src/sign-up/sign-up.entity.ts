import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { Consumer } from '../consumers/consumer.entity';
import type { Address } from '../delivery/addresses';
import type { Language } from '../rendering/languages';
import type { SubscriptionInput } from '../subscriptions/subscription.dto';

/** The person that confirming will make. */
export interface SignUpRequest {
  address: Address;
  profile: Pick<Consumer, 'name' | 'country' | 'language' | 'timeZone' | 'ownChanges'>;
  subscriptions: SubscriptionInput[];
}

/** A confirmation link that has not expired. No audience reads this table. */
@Entity('sign_up')
export class SignUpEntity {
  /** The notification that carries the link. The token is derived from it. */
  @PrimaryColumn('uuid')
  @ForeignKey('notification', 'id', { onDelete: 'CASCADE' })
  id!: string;

  @Column('bytea', { unique: true })
  tokenHash!: Buffer;

  @Column('text')
  language!: Language;

  /** Null once it is confirmed. */
  @Column('json', { nullable: true })
  request!: SignUpRequest | null;

  @Column('timestamptz')
  @Index('sign_up_expiry')
  expiresAt!: Date;
}
