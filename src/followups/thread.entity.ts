import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';

/** An original with its follow-ups, stored from the first follow-up on. Its notifications carry its id. */
@Entity('thread')
export class ThreadEntity {
  /** That of its oldest original. */
  @PrimaryColumn('uuid')
  id!: string;

  /** If this one is deleted, the next follow-up stores the thread anew from what is left. */
  @Column('uuid')
  @ForeignKey('notification', 'id', { onDelete: 'CASCADE' })
  @Index('thread_latest')
  latestId!: string;

  /** The last notification that said it all. Those after it are remarks, which copy its info elements. */
  @Column('uuid')
  statedId!: string;

  @Column('boolean')
  isEnded!: boolean;
}
