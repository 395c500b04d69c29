import { Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { ConsumerEntity } from './consumer.entity';

/** Something else by which an import knows a person: an address that they had, or the username that a list gives them. */
@Entity('alias')
export class AliasEntity {
  @PrimaryColumn('uuid')
  @ForeignKey(() => ConsumerEntity, { onDelete: 'CASCADE' })
  consumerId!: string;

  @PrimaryColumn('text')
  kind!: 'address' | 'username';

  /** An address is in lower case. */
  @PrimaryColumn('text')
  @Index('alias_value')
  value!: string;
}
