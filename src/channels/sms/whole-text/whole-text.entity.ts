import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { Language } from '../../../rendering/languages';

/** All the words of an SMS that was cut. Everyone who got the same words got the same link to them. */
@Entity('whole_text')
export class WholeTextEntity {
  @PrimaryColumn('text')
  token!: string;

  /** For a digest, that of its newest part. */
  @Column('uuid')
  @ForeignKey('notification', 'id', { onDelete: 'CASCADE' })
  @Index('whole_text_notification')
  notificationId!: string;

  @Column('text')
  language!: Language;

  @Column('text')
  text!: string;

  @Column('boolean')
  isDigest!: boolean;
}
