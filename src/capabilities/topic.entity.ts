import { Column, Entity, ForeignKey } from 'typeorm';
import { ProducerEntity } from '../auth/producer.entity';
import type { Descriptor } from '../matching/parameters';
import { IdColumn, NowColumn } from '../platform/database/columns';
import type { TopicTemplate } from '../rendering/bulletin';
import type { Translations } from '../rendering/languages';

@Entity('topic')
export class TopicEntity {
  @IdColumn()
  id!: string;

  @Column('text', { unique: true })
  name!: string;

  @Column('text', { nullable: true })
  description!: string | null;

  @Column('json')
  titles!: Translations;

  @Column('json')
  parameters!: Descriptor[];

  @Column('json')
  features!: Descriptor[];

  @Column('json')
  templates!: TopicTemplate[];

  /** A duration such as `30m`, for which a person is not sent the same alert again. */
  @Column('text', { nullable: true })
  repeatAfter!: string | null;

  /** An operator's alert to more people than this waits for a second operator. */
  @Column('integer', { nullable: true })
  approvalAbove!: number | null;

  /** Anyone may sign up for it. */
  @Column('boolean', { default: false })
  signUp!: boolean;

  /** Null for the admin's. */
  @Column('text', { nullable: true })
  @ForeignKey(() => ProducerEntity, { onDelete: 'SET NULL' })
  producerId!: string | null;

  @NowColumn()
  createdAt!: Date;
}

export type Topic = Omit<TopicEntity, 'createdAt'>;
export type TopicDefinition = Omit<Topic, 'id' | 'producerId'>;
