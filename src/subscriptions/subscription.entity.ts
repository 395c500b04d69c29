import type { Geometry } from 'geojson';
import { Column, Entity, ForeignKey, Index, PrimaryColumn, Unique } from 'typeorm';
import { TopicEntity } from '../capabilities/topic.entity';
import { ConsumerEntity } from '../consumers/consumer.entity';
import type { ChannelType } from '../channel-types/channel-types';
import type { Timing } from '../delivery/timing';
import type { NamedValue } from '../matching/parameters';
import { IdColumn, NowColumn } from '../platform/database/columns';

/** The parts of a subscription that can change, each by itself. */
export const TERMS = ['enabled', 'expression', 'areas', 'features', 'channelTypes', 'timing'] as const;
export type Term = (typeof TERMS)[number];

@Entity('subscription')
@Unique(['consumerId', 'topicId'])
@Index('subscription_topic', ['topicId', 'hasAreas'])
export class SubscriptionEntity {
  @IdColumn()
  id!: string;

  @Column('uuid')
  @ForeignKey(() => ConsumerEntity, { onDelete: 'CASCADE' })
  consumerId!: string;

  @Column('uuid')
  @ForeignKey(() => TopicEntity)
  topicId!: string;

  @Column('boolean')
  enabled!: boolean;

  /** Set if a list said so, or has dropped the person. Then a list may enable it again. Otherwise it is an opt-out. */
  @Column('text', { nullable: true })
  switchedOffBy!: 'list' | 'sync' | null;

  /** It was made singly, so it stays when the person leaves a list that names its topic too. */
  @Column('boolean', { default: false })
  isManual!: boolean;

  /** What the person chose. An import leaves it alone. */
  @Column('text', { array: true, default: '{}' })
  ownChanges!: Term[];

  @Column('text', { nullable: true })
  expression!: string | null;

  @Column('json')
  features!: NamedValue[];

  /** Null is every channel. Empty is the inbox alone. */
  @Column('text', { array: true, nullable: true })
  channelTypes!: ChannelType[] | null;

  @Column('json', { nullable: true })
  timing!: Timing | null;

  @Column('boolean')
  hasAreas!: boolean;

  @NowColumn()
  createdAt!: Date;

  @NowColumn()
  updatedAt!: Date;
}

@Entity('subscription_area')
// Holds all that a search for candidates reads, since the rows lie scattered among their geometries.
@Index('subscription_area_box', { synchronize: false })
@Index('subscription_area_code', ['codeKey', 'topicId'], { where: 'code_key IS NOT NULL' })
export class SubscriptionAreaEntity {
  @PrimaryColumn('uuid')
  @ForeignKey(() => SubscriptionEntity, { onDelete: 'CASCADE' })
  subscriptionId!: string;

  @PrimaryColumn('smallint')
  position!: number;

  /** The subscription's, repeated so that finding candidates needs no join. */
  @Column('uuid')
  topicId!: string;

  /** Around `geometry`. A bare code's box is looked up when needed, so importing a code set moves its subscribers. */
  @Column('box', { nullable: true })
  box!: string | null;

  @Column({ type: 'text', nullable: true, collation: 'C' })
  codeKey!: string | null;

  @Column('text', { nullable: true })
  codeType!: string | null;

  @Column('text', { nullable: true })
  codeValue!: string | null;

  @Column('text', { nullable: true })
  name!: string | null;

  @Column('json', { nullable: true })
  geometry!: Geometry | null;

  /** What `geometry` counts towards a page. Where this is null, it is small enough to measure when read. */
  @Column('integer', { nullable: true })
  bytes!: number | null;
}

/** Remembers that someone left a topic, so that an import does not sign them up again. */
@Entity('opt_out')
export class OptOutEntity {
  @PrimaryColumn('uuid')
  @ForeignKey(() => ConsumerEntity, { onDelete: 'CASCADE' })
  consumerId!: string;

  @PrimaryColumn('uuid')
  @ForeignKey(() => TopicEntity, { onDelete: 'CASCADE' })
  topicId!: string;
}
