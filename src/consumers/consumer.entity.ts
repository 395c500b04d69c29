import { Check, Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { ChannelType } from '../channel-types/channel-types';
import { IdColumn, NowColumn } from '../platform/database/columns';
import type { Language } from '../rendering/languages';

export const PROFILE_FIELDS = ['name', 'category', 'country', 'language', 'timeZone'] as const;
export type ProfileField = (typeof PROFILE_FIELDS)[number];

@Entity('consumer')
@Index('consumer_group', { synchronize: false })
export class ConsumerEntity {
  @IdColumn()
  id!: string;

  /** Never changes, since the inbox is kept under it. */
  @Column('text', { unique: true })
  username!: string;

  @Column('text', { nullable: true })
  name!: string | null;

  /** The name as `foldWords` gives it, since PostgreSQL folds only what its locale knows. */
  @Column({ type: 'text', nullable: true, collation: 'C' })
  nameWords!: string | null;

  @Column('text', { array: true, default: '{}' })
  groups!: string[];

  @Column('text', { array: true, default: '{}' })
  groupKeys!: string[];

  /** The groups that were given singly, and that a list therefore does not take away. */
  @Column('text', { array: true, default: '{}' })
  manualGroupKeys!: string[];

  /** The fields and kinds of address that the person changed. An import leaves them alone. */
  @Column('text', { array: true, default: '{}' })
  ownChanges!: (ProfileField | ChannelType)[];

  @Column('text')
  category!: string;

  /** Two letters. */
  @Column('text')
  country!: string;

  @Column('text')
  language!: Language;

  @Column('text')
  timeZone!: string;

  @NowColumn()
  createdAt!: Date;
}

/** A consumer without the columns that are derived from others. */
export type Consumer = Omit<ConsumerEntity, 'nameWords' | 'groupKeys'>;

@Entity('address')
@Index('address_value', { synchronize: false })
@Check('address_enabled_only_if_confirmed', 'confirmed OR NOT enabled')
export class AddressEntity {
  @PrimaryColumn('uuid')
  @ForeignKey(() => ConsumerEntity, { onDelete: 'CASCADE' })
  consumerId!: string;

  @PrimaryColumn('text')
  type!: ChannelType;

  @PrimaryColumn('text')
  value!: string;

  @Column('smallint')
  position!: number;

  @Column('boolean', { default: true })
  enabled!: boolean;

  /** The provider's words, if it was a provider that disabled it. A trigger keeps a later refusal from replacing them. */
  @Column('text', { nullable: true })
  disabledReason!: string | null;

  /** Set by a trigger. Null if it is enabled, never was, or the time is not known. */
  @Column('timestamptz', { nullable: true })
  disabledAt!: Date | null;

  /** False from when consumers add it themselves until they give the code that was sent to it. */
  @Column('boolean', { default: true })
  confirmed!: boolean;

  /** An e-mail address that was replaced, and goes once its successor is confirmed. */
  @Column('boolean', { default: false })
  keptUntilConfirmed!: boolean;

  /** The notification that carries the latest code. The code is derived from it, and stored nowhere. */
  @Column('uuid', { nullable: true })
  codeId!: string | null;

  @Column('timestamptz', { nullable: true })
  codeExpiresAt!: Date | null;

  /** A webhook's secret is derived from this and APP_SECRET. */
  @Column('uuid', { nullable: true })
  secretSeed!: string | null;

  @Column('uuid', { nullable: true })
  formerSeed!: string | null;

  @Column('timestamptz', { nullable: true })
  formerSeedExpiresAt!: Date | null;
}
