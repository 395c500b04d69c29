import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { ConsumerEntity } from '../consumers/consumer.entity';

/** What a synced list has given a person, and takes back when they leave it. */
@Entity('list_member')
export class ListMemberEntity {
  @PrimaryColumn('uuid')
  @ForeignKey(() => ConsumerEntity, { onDelete: 'CASCADE' })
  consumerId!: string;

  /** Its name as `foldCase` gives it. */
  @PrimaryColumn('text')
  @Index('list_member_list')
  list!: string;

  @Column('uuid', { array: true })
  topicIds!: string[];

  @Column('text', { array: true })
  groupKeys!: string[];
}
