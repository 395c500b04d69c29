import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { DeviceType } from '../../channel-types/devices';
import type { WebPushSubscription } from '../../channel-types/devices';
import { NowColumn } from '../../platform/database/columns';

/** A device that registered without saying whose it is. A consumer's devices are among their addresses. */
@Entity('device')
export class DeviceEntity {
  @PrimaryColumn('text')
  type!: DeviceType;

  /** The provider's token, or a browser's endpoint. */
  @PrimaryColumn('text')
  token!: string;

  /** As deliveries hold it. */
  @Column('text')
  address!: string;

  /** The provider's words, once it has called the token dead. */
  @Column('text', { nullable: true })
  disabledReason!: string | null;

  /** The latest time, since apps register at every start. */
  @NowColumn()
  registeredAt!: Date;
}

export type Device = Pick<DeviceEntity, 'type' | 'token' | 'address'>;

export function deviceAt(type: DeviceType, address: string): Device {
  const token = type === 'WEBPUSH' ? (JSON.parse(address) as WebPushSubscription).endpoint : address;
  return { type, token, address };
}
