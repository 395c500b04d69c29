import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { ChannelType } from '../channel-types/channel-types';
import { NowColumn } from '../platform/database/columns';
import type { ProviderReport } from './provider-report';

/** Each process writes only its own rows, and reads those of all. */
@Entity('provider_report')
export class ProviderReportEntity {
  @PrimaryColumn('uuid')
  processId!: string;

  @PrimaryColumn('text')
  channel!: ChannelType;

  @PrimaryColumn('text')
  provider!: string;

  @Column('jsonb')
  report!: ProviderReport;

  /** The writer's own clock at `writtenAt`. */
  @Column('float8')
  clockMs!: number;

  @NowColumn()
  writtenAt!: Date;
}
