import type { Geometry } from 'geojson';
import { Check, Column, Entity, Index } from 'typeorm';
import { IdColumn, NowColumn } from '../platform/database/columns';

/** A name for an area, such as a village or a site. Whoever chooses it gets a copy of the area. */
@Entity('place')
@Check('place_has_one_shape', '(geometry IS NULL) <> (code_key IS NULL)')
export class PlaceEntity {
  @IdColumn()
  id!: string;

  @Column('text')
  name!: string;

  /** The name as `foldWords` gives it. */
  @Column({ type: 'text', collation: 'C' })
  @Index('place_name')
  nameWords!: string;

  @Column('boolean')
  isPublic!: boolean;

  @Column('json', { nullable: true })
  geometry!: Geometry | null;

  /** No foreign key, since importing a code set again replaces its rows. The place is hidden while the code is gone. */
  @Column({ type: 'text', nullable: true, collation: 'C', unique: true })
  codeKey!: string | null;

  @NowColumn()
  createdAt!: Date;
}
