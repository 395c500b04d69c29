import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { Geometry } from 'geojson';
import { NowColumn } from '../platform/database/columns';

/** A shape overwrites those of its own origin, and of any origin before it in this list. */
export const SHAPE_ORIGINS = ['alias', 'built-in', 'download', 'import'] as const;
export type ShapeOrigin = (typeof SHAPE_ORIGINS)[number];
export type AliasOrigin = Extract<ShapeOrigin, 'download' | 'import'>;

@Entity('code_set')
export class CodeSetEntity {
  @PrimaryColumn('text')
  type!: string;

  @Column('text', { nullable: true })
  description!: string | null;

  @Column('text', { nullable: true })
  reference!: string | null;

  @NowColumn()
  createdAt!: Date;
}

/** The registered shape of one code. */
@Entity('geocode')
export class GeocodeEntity {
  @PrimaryColumn('text', { collation: 'C' })
  key!: string;

  @Column('text')
  @ForeignKey(() => CodeSetEntity, { onDelete: 'CASCADE' })
  @Index('geocode_type')
  type!: string;

  @Column('text', { nullable: true })
  name!: string | null;

  @Column('json')
  geometry!: Geometry;

  @Column('box')
  @Index('geocode_box', { spatial: true })
  box!: string;

  @Column('text', { default: 'import' })
  origin!: ShapeOrigin;
}

/** A code that stands for another, or with further rows for several. */
@Entity('code_alias')
export class CodeAliasEntity {
  @PrimaryColumn('text', { collation: 'C' })
  key!: string;

  @PrimaryColumn('text', { collation: 'C' })
  target!: string;

  @PrimaryColumn('text')
  origin!: AliasOrigin;

  @Column('text')
  type!: string;

  @Column('text')
  targetType!: string;
}

/** One file or zone that is downloaded from an agency. */
@Entity('shape_download')
export class ShapeDownloadEntity {
  @PrimaryColumn('text')
  id!: string;

  @Column('text')
  type!: string;

  /** When it is next to be tried. While it runs, this is the end of the worker's lease. */
  @Column('timestamptz')
  dueAt!: Date;

  @Column('boolean')
  isRunning!: boolean;

  /** The name of the file that was last stored, if a listing gave it. */
  @Column('text', { nullable: true })
  edition!: string | null;

  @Column('integer', { default: 0 })
  failures!: number;

  @Column('text', { nullable: true })
  error!: string | null;
}
