import { Column, Entity, Index, PrimaryColumn } from 'typeorm';

/**
 * A part of a group's size, written by triggers on `consumer`. Writers that overlap each keep a row of their own, so
 * none waits for another. The size is their sum.
 */
@Entity('group_tally')
export class GroupTallyEntity {
  @PrimaryColumn('uuid')
  id!: string;

  @Column('text')
  @Index('group_tally_key')
  key!: string;

  /** One spelling of the group. */
  @Column('text')
  name!: string;

  /** May be negative. */
  @Column('integer')
  people!: number;
}
