import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';

/** The posts of one alert, until they pause for longer than the topic's `repeatAfter` or one is cancelled. */
@Entity('repeat_series')
@Index('repeat_series_ends', ['endsAt'])
export class RepeatSeriesEntity {
  /** Of the producer, topic, message type, audience and places. */
  @PrimaryColumn('uuid')
  fingerprint!: string;

  /** Each post has it in its audience. */
  @Column('uuid', { unique: true })
  id!: string;

  @Column('timestamptz')
  endsAt!: Date;
}

/** The post of a series that a person was last sent. Its time opens their window. */
@Entity('repeat_window')
@Index('repeat_window_notification', ['notificationId'])
@Index('repeat_window_series', ['seriesId', 'notificationId'])
export class RepeatWindowEntity {
  /** As in an inbox entry. */
  @PrimaryColumn('uuid')
  person!: string;

  @PrimaryColumn('uuid')
  seriesId!: string;

  /** Of the info elements that matched them. */
  @PrimaryColumn('uuid')
  fingerprint!: string;

  @Column('uuid')
  @ForeignKey('notification', 'id', { onDelete: 'CASCADE' })
  notificationId!: string;

  /** Earlier posts that still waited for them, as in quiet hours, and that an ending must stop. */
  @Column('uuid', { array: true, default: '{}' })
  unsentIds!: string[];
}

/** Someone whom a notification was for, and who was not sent it because they had it already. */
@Entity('held_repeat')
@Index('held_repeat_person', ['person'])
export class HeldRepeatEntity {
  @PrimaryColumn('uuid')
  @ForeignKey('notification', 'id', { onDelete: 'CASCADE' })
  notificationId!: string;

  @PrimaryColumn('uuid')
  person!: string;

  @Column('uuid')
  repeatOf!: string;
}
